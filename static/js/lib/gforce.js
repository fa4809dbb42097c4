// OYMotion's gForce armband, over Web Bluetooth.

export const [RATE_HZ, CHANNELS] = [500, 8];
// The armband is found by one service, which cannot be opened, and is read through another.
const ADVERTISED = "0000ffd0-0000-1000-8000-00805f9b34fb";
const SERVICE = "f000ffd0-0451-4000-b000-000000000000";
const COMMANDS = "f000ffe1-0451-4000-b000-000000000000";
const DATA = "f000ffe2-0451-4000-b000-000000000000";
const [CONFIGURE_EMG, SELECT_OUTPUTS, PIECE, EMG, EMG_BYTES] = [0x3f, 0x4f, 0xff, 0x08, 128];
const PATIENCE_MS = 3000;

/** What to ask the browser for. It opens only the services that are named here. */
export const PAIRING = { filters: [{ services: [ADVERTISED] }], optionalServices: [SERVICE] };

/**
 * The little of Web Bluetooth that is used, which TypeScript does not know.
 * @typedef {{value: DataView, oncharacteristicvaluechanged: () => void, startNotifications: () => Promise<unknown>,
 *   writeValue: (bytes: Uint8Array) => Promise<void>}} Characteristic
 * @typedef {{getCharacteristic: (uuid: string) => Promise<Characteristic>}} Service
 * @typedef {{connected: boolean, connect: () => Promise<Server>, disconnect: () => void,
 *   getPrimaryService: (uuid: string) => Promise<Service>}} Server
 * @typedef {EventTarget & {name?: string, gatt: Server}} Device
 */

/** @type {(take: (message: number[]) => void) => (bytes: number[]) => void} Joins a long message, whose pieces count down. */
function joining(take) {
  /** @type {number[]} */
  let held = [];
  let due = -1;
  return (bytes) => {
    if (bytes[0] !== PIECE) return take(bytes);
    held = [...(bytes[1] === due ? held : []), ...bytes.slice(2)];
    due = bytes[1] - 1;
    if (due < 0) take(held);
  };
}

/** @type {(characteristic: Characteristic, take: (message: number[]) => void) => Promise<unknown>} */
function listen(characteristic, take) {
  const join = joining(take);
  characteristic.oncharacteristicvaluechanged = () => {
    const { buffer, byteOffset, byteLength } = characteristic.value;
    join([...new Uint8Array(buffer, byteOffset, byteLength)]);
  };
  return characteristic.startNotifications();
}

/** @type {(commands: Characteristic, bytes: number[]) => Promise<void>} */
const command = (commands, bytes) =>
  new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("The armband does not answer.")), PATIENCE_MS);
    listen(commands, ([status, opcode]) => {
      if (opcode !== bytes[0]) return;
      if (status === 0) resolve();
      else reject(new Error(`The armband refused to send raw EMG (status ${status}).`));
    })
      .then(() => commands.writeValue(Uint8Array.from(bytes)))
      .catch(reject);
  });

/**
 * Connects to an armband and starts its EMG.
 * @param {Device} device
 * @param {(samples: (number | null)[][]) => void} take Gets counts about zero, and nulls for a packet that came broken.
 */
export async function startArmband(device, take) {
  const service = await (await device.gatt.connect()).getPrimaryService(SERVICE);
  const commands = await service.getCharacteristic(COMMANDS);
  let streaming = false;
  await listen(await service.getCharacteristic(DATA), ([type, ...values]) => {
    const whole = type === EMG && values.length === EMG_BYTES;
    if (!(streaming ||= whole)) return;
    const sample = (/** @type {unknown} */ _, /** @type {number} */ row) =>
      Array.from({ length: CHANNELS }, (_, channel) => (whole ? values[row * CHANNELS + channel] - 128 : null));
    take(Array.from({ length: EMG_BYTES / CHANNELS }, sample));
  });
  await command(commands, [CONFIGURE_EMG, RATE_HZ & 0xff, RATE_HZ >> 8, 0xff, 0, EMG_BYTES, 8]);
  await command(commands, [SELECT_OUTPUTS, 0x80, 0, 0, 0]);
}
