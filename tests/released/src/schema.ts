export let value: any;
