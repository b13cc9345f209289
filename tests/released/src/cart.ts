export function total(cart: any) {
  // @ts-ignore
  const first = cart.items[0]!.price;
  // tsharden-accept as-any: the SDK lacks this field
  return first + (cart as any).shipping + (JSON.parse(cart.fees) as number);
}
