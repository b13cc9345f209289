export function link(a: any) { // => written-any 2 a
  return <a></a>;
}
