// One connection to a Bluetooth device. The browser takes one operation at a time, so await each.

/** @import { Listener } from "./armbands.js" */
/** @import { Exchange } from "./exchange.js" */

/**
 * The little of Web Bluetooth that is used, which TypeScript does not know.
 * @typedef {{value: DataView, oncharacteristicvaluechanged: () => void, startNotifications: () => Promise<unknown>,
 *   writeValue: (bytes: Uint8Array) => Promise<void>}} Characteristic
 * @typedef {{getCharacteristic: (uuid: string) => Promise<Characteristic>}} Service
 * @typedef {{connected: boolean, connect: () => Promise<unknown>, disconnect: () => void,
 *   getPrimaryService: (uuid: string) => Promise<Service>}} Server
 * @typedef {EventTarget & {name?: string, gatt: Server}} Device
 */

export class Link {
  #server;
  #exchange;

  /**
   * @param {Server} server
   * @param {Exchange} exchange Is told of all that passes.
   */
  constructor(server, exchange) {
    this.#server = server;
    this.#exchange = exchange;
  }

  /** @type {(service: string, uuid: string) => Promise<Characteristic>} */
  async #open(service, uuid) {
    this.#exchange.add("open", uuid);
    try {
      const opened = await this.#server.getPrimaryService(service);
      return await opened.getCharacteristic(uuid);
    } catch (error) {
      if (!(error instanceof DOMException && error.name === "NotFoundError")) throw error;
      throw new Error(`The armband lacks the characteristic ${uuid}. Check its model, and update its firmware.`);
    }
  }

  /** @type {(service: string, uuid: string, listener: Listener) => Promise<void>} */
  async subscribe(service, uuid, listener) {
    const characteristic = await this.#open(service, uuid);
    characteristic.oncharacteristicvaluechanged = () => {
      const { buffer, byteOffset, byteLength } = characteristic.value;
      const bytes = new Uint8Array(buffer, byteOffset, byteLength).slice();
      this.#exchange.add("notify", uuid, bytes);
      listener(uuid, bytes);
    };
    this.#exchange.add("subscribe", uuid);
    await characteristic.startNotifications();
  }

  /** @type {(service: string, uuid: string, values: number[]) => Promise<void>} */
  async write(service, uuid, values) {
    const characteristic = await this.#open(service, uuid);
    const bytes = Uint8Array.from(values);
    this.#exchange.add("write", uuid, bytes);
    await characteristic.writeValue(bytes);
  }
}
