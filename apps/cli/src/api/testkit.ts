// `ergode/testkit`: conformance tests for plugins. Every name here is public.
export { testContext } from '@ergode/testkit';
