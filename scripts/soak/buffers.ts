const COPY_DST = 0x8;

/** Keeps count of a device's buffers, and has the device itself refuse some of them. */
export class Buffers {
  /** Asked before each allocation. */
  shouldFail = (): boolean => false;
  refused = 0;
  private readonly live = new Set<GPUBuffer>();

  private constructor(device: GPUDevice, impossibleSize: number) {
    // The library does not wait to hear of its smallest allocations, and Dawn would print each that fails.
    device.addEventListener('uncapturederror', (event) => {
      event.preventDefault();
    });
    const create = device.createBuffer.bind(device);
    device.createBuffer = (descriptor) => {
      if (!descriptor.mappedAtCreation && this.shouldFail()) {
        this.refused++;
        return create({ ...descriptor, size: impossibleSize });
      }
      const buffer = create(descriptor);
      const destroy = buffer.destroy.bind(buffer);
      this.live.add(buffer);
      buffer.destroy = () => {
        this.live.delete(buffer);
        destroy();
      };
      return buffer;
    };
  }

  /**
   * Some drivers are out of memory for the largest buffer that they allow. On any other, a larger one is asked for,
   * which fails in the same way but as a validation error.
   */
  static async watch(device: GPUDevice): Promise<Buffers> {
    const { maxBufferSize } = device.limits;
    device.pushErrorScope('out-of-memory');
    device.createBuffer({ size: maxBufferSize, usage: COPY_DST }).destroy();
    return new Buffers(device, (await device.popErrorScope()) ? maxBufferSize : 2 * maxBufferSize);
  }

  /** The sizes of the buffers not yet destroyed, but for those of Scalars, which are the garbage collector's. */
  get undestroyed(): number[] {
    return [...this.live].map(({ size }) => size).filter((size) => size > 16);
  }
}
