export interface Reply<Body = any> {
  body: Body;
  raw: any;
  status: number;
}
export function get<Body = any>(url: string): Promise<Reply<Body>>;
export function listen(handler: (event: any, count: number) => void): void;
export function wrap<Value>(value: Value): { value: Value };
interface Events {
  reply: Reply;
}
export function on<Name extends keyof Events>(name: Name, handler: (event: Events[Name]) => void): void;
export function route<Body = any>(...handlers: ((reply: Reply<Body>) => void)[]): void;
export const settings: any;
export class Model {
  [field: string]: any;
}
