//! Vue, Svelte and Astro files.
