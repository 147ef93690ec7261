/** The little of web-ext's interface that is used. The package has no types. */
declare module 'web-ext' {
  export interface Runner {
    reloadAllExtensions(): Promise<unknown>;
    registerCleanup(callback: () => void): void;
    exit(): Promise<void>;
  }
  const webExt: { cmd: { run(options: Record<string, unknown>): Promise<Runner> } };
  export default webExt;
}
