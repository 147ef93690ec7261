/** A byte array that grows as it is written. */
export class ByteWriter {
  length = 0;
  private buffer = new Uint8Array(1024);

  push(byte: number): void {
    if (this.length === this.buffer.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.buffer);
      this.buffer = larger;
    }
    this.buffer[this.length++] = byte;
  }

  append(bytes: readonly number[]): void {
    for (const byte of bytes) this.push(byte);
  }

  finish(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }
}
