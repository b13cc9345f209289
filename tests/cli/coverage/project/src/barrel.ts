export * from "./entries";
export { load as read } from "./entries";
