//! The counts, against each framework's own parser.

use crate::harness::Repo;

const VUE: &str = r#"<template>
  <!-- {{ a as any }} -->
  <List v-for="({ id = first! }, at) in rows as Row[]" :key="id as never" title="a as any" @pick="pick($event as Row); done!()">
    <template #[name!]="{ row }: { row: any }">Hello! {{ `${row as unknown as string}` }} {not!}</template>
    <pre v-pre :a="b!">{{ c! }}</pre>
    <p v-if="a! &lt; 1 &amp;&amp; (b as const)" v-bind="{ c: d as any }" @click="(event: any) => event!.x" />
  </List>
</template>
<script setup lang="ts" generic="T extends Record<string, any>">const a = b as T;</script>
<docs>{{ a! }}</docs>
"#;

const SVELTE: &str = r#"<script lang="ts" generics="T extends any[]">let a = b as T;</script>
<svelte:head><script>a !== b</script></svelte:head>
{#each rows as Row[] as { id }, at (id as string)}
  {@const label: any = labels[id]!}
  <a href="/{id!}/a as any" {...rest as any} onclick={(event: any) => { if (/}/.test('}')) event!.x }}>It's here!</a>
{:else}{#if a! / 2 < 1}{@html b as string}{:else if c!}{/if}
{/each}
{#await load() as Promise<Row> then row}{@render cell(row!)}{/await}
{#snippet cell(row: any)}<!-- {row!} -->{row as unknown as string}{/snippet}
<style>a { color: red !important }</style>
"#;

const ASTRO: &str = r#"---
const { rows } = Astro.props as Props;
---
<ul title="{a!}" class=`${b as string}` {...rest as any}>
  {rows.map((row: any) => row.id! < 1 ? <li>It's {row.name!}! <br></li> : <><Cell {row} at={row.at as number} /></>)}
</ul>
<pre is:raw>{c!}</pre>
<script>document.querySelector("ul")!.hidden = window as unknown as boolean;</script>
<script type="application/json">{"a": "b as any"}</script>
"#;

#[test]
fn counts_agree_with_the_frameworks_own_parsers() {
    let repo = Repo::strict(&[("a.vue", VUE), ("b.svelte", SVELTE), ("c.astro", ASTRO)]);
    repo.run("audit --format json -o report.json").exits(0);
    repo.node("count-in-components.mjs", &[".", "report.json"], "").exits(0).says("3 files, 40 hatches, 0 differences");
}
