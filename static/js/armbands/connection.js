// Keeps an armband sending, through disconnections and silences.

import { debounce, sleep } from "../lib/timing.js";
import { Link } from "./link.js";

/** @import { Armband, Take } from "./armbands.js" */
/** @import { Exchange } from "./exchange.js" */
/** @import { Device } from "./link.js" */

const RETRY_MS = 250;
const SILENT_MS = 5000;

/** @type {(armband: Armband) => Promise<Device>} */
export async function chooseDevice({ advertised, services }) {
  /** @type {{requestDevice: (options: object) => Promise<Device>} | undefined} */
  const bluetooth = Reflect.get(navigator, "bluetooth");
  if (!isSecureContext) throw new Error("Bluetooth needs HTTPS, or this page opened on Sinew's own computer.");
  if (!bluetooth) throw new Error("This browser has no Web Bluetooth. Open this page in Chrome or Edge.");
  return bluetooth.requestDevice({ filters: [{ services: [advertised] }], optionalServices: services });
}

export class Connection {
  #armband;
  #device;
  #exchange;
  #take;
  #started = false;

  /** An armband that has fallen silent may stay connected, and only a new connection starts it again. */
  #expectSamples = debounce(() => {
    if (this.#started) this.#device.gatt.disconnect();
  }, SILENT_MS);

  /**
   * @param {Armband} armband
   * @param {Device} device
   * @param {Exchange} exchange
   * @param {Take} take
   */
  constructor(armband, device, exchange, take) {
    this.#armband = armband;
    this.#device = device;
    this.#exchange = exchange;
    this.#take = take;
  }

  /** @type {() => Promise<void>} */
  async #connect() {
    const { gatt } = this.#device;
    const parse = this.#armband.parser((stream, samples) => {
      this.#expectSamples();
      this.#take(stream, samples);
    });
    this.#exchange.add("connect");
    try {
      await gatt.connect();
      await this.#armband.start(new Link(gatt, this.#exchange), parse);
    } catch (error) {
      this.#exchange.add("fail", String(error));
      gatt.disconnect(); // a connected armband does not advertise, so it could not be chosen again
      throw error;
    }
    this.#started = true;
    this.#expectSamples();
  }

  /** @type {() => Promise<void>} */
  start() {
    return this.#exchange.keepOpening(() => this.#connect());
  }

  /** @type {(onLost: () => void) => Promise<never>} Starts the armband again whenever it is lost. */
  async keep(onLost) {
    for (;;) {
      // It waits for the event and does not poll, because a hidden window's timers may run only once a minute.
      if (this.#device.gatt.connected) {
        await new Promise((lost) => this.#device.addEventListener("gattserverdisconnected", lost, { once: true }));
      }
      if (this.#started) this.#exchange.add("disconnect");
      this.#started = false;
      onLost();
      await sleep(RETRY_MS);
      await this.start().catch(() => {}); // the exchange holds why
    }
  }
}
