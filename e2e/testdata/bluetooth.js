// Stands in for Web Bluetooth with one armband in reach, and is as awkward as both are documented to be.
//
// The browser opens only a service that exists and was asked for when pairing, takes one operation at a time, and
// forgets every service at a disconnection. The armband is slow to connect, keeps a clock of its own, and notifies
// in bursts, of which some are lost.

/**
 * @typedef {(uuid: string, bytes: number[]) => void} Notify
 * @typedef {{write: (bytes: number[]) => void, tick: () => void}} Firmware One connection's.
 * @typedef {{advertised: string, services: Record<string, Record<string, "write" | "notify" | "both">>,
 *   boot: (notify: Notify, fallAsleep: () => void) => Firmware}} Model
 */

/** @type {(name: string, message: string) => never} */
function refuse(name, message) {
  throw new DOMException(message, name);
}

/** @type {(milliseconds: number) => Promise<void>} */
const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

/** @type {(rateHz: number) => number} How many a clock that is 0.2% fast has counted. */
const taken = (rateHz) => Math.floor((performance.now() / 1000) * rateHz * 1.002);

/** @type {() => Model} It streams only after its maker's two commands, and its packets lose each piece in turn. */
function gforce() {
  const uuid = (short) => `f000${short}-0451-4000-b000-000000000000`;
  const [COMMANDS, DATA] = [uuid("ffe1"), uuid("ffe2")];
  const KNOWN = ["63,244,1,255,0,128,8", "79,128,0,0,0"];
  const PACKETS_HZ = 500 / 16;
  const boot = (notify) => {
    const heard = [];
    let next = Infinity;
    return {
      write(bytes) {
        heard.push(bytes.join());
        const answer = () => notify(COMMANDS, [KNOWN.includes(bytes.join()) ? 0 : 2, bytes[0]]);
        // One answer is slow, and the other beats the write's own return.
        if (heard.length === 1) answer();
        else pause(100).then(answer);
        if (heard.join(" ") === KNOWN.join(" ")) next = taken(PACKETS_HZ) + 6;
      },
      tick() {
        for (; next < taken(PACKETS_HZ); next++) {
          const samples = Array.from({ length: 16 }, (_, i) => counts(16 * next + i));
          const packet = [8, ...samples.flat().map((count) => count + 128)];
          const lostPiece = next % 10 === 0 ? next % 3 : -1;
          for (const n of [2, 1, 0].filter((n) => n !== lostPiece)) {
            notify(DATA, [255, n, ...packet.slice(43 * (2 - n), 43 * (3 - n))]);
          }
        }
      },
    };
  };
  const services = { [uuid("ffd0")]: { [COMMANDS]: "both", [DATA]: "notify" } };
  return { advertised: "0000ffd0-0000-1000-8000-00805f9b34fb", services, boot };
}

/** @type {(sample: number) => number[]} The first two channels spell the sample's number. */
const counts = (sample) => [sample & 127, (sample >> 7) & 127, -128, 127, -1, 0, 1, 50];

/** @type {(sample: number) => number[]} Pitch is -20° and yaw 100°. Roll rises from -64°, 1° in 4 EMG samples. */
function motionBytes(sample) {
  const halves = [((sample / 4) % 128) - 64, -20, 100].map((degrees) => (degrees * Math.PI) / 360);
  const [[cr, cp, cy], [sr, sp, sy]] = [halves.map(Math.cos), halves.map(Math.sin)];
  const quaternion = [
    cr * cp * cy + sr * sp * sy,
    sr * cp * cy - cr * sp * sy,
    cr * sp * cy + sr * cp * sy,
    cr * cp * sy - sr * sp * cy,
  ];
  const words = [...quaternion.map((part) => Math.round(part * 16384)), 1024, -512, 2048, 800, 0, -32000];
  return words.flatMap((word) => [word & 255, (word >> 8) & 255]);
}

/** @type {() => Model} It ignores a command that is not as its maker's header has it, and sleeps unless told not to. */
function myo() {
  const uuid = (short) => `d506${short}-a904-deb9-4748-2c7f4a124842`;
  const [IMU, ...EMG] = ["0402", "0105", "0205", "0305", "0405"].map(uuid);
  const AWAKE_MS = 2000;
  const boot = (notify, fallAsleep) => {
    let sleepsAt = performance.now() + AWAKE_MS;
    let [sendsEMG, sendsMotion] = [false, false];
    let next = taken(100);
    const sendEMG = (n) => notify(EMG[n % 4], [...counts(2 * n), ...counts(2 * n + 1)]);
    // Of each hundred, one is lost alone and three in a row, and two change places.
    const sentInPlaceOf = (n) => ({ 10: [], 41: [], 42: [], 43: [], 70: [], 71: [n, n - 1] })[n % 100] ?? [n];
    return {
      write([command, length, ...payload]) {
        if (length !== payload.length) return;
        if (command === 9 && payload.join() === "1") sleepsAt = Infinity;
        if (command === 1 && length === 3) {
          sendsEMG = [2, 3].includes(payload[0]);
          sendsMotion = [1, 3].includes(payload[1]);
        }
      },
      tick() {
        if (performance.now() > sleepsAt) return fallAsleep();
        for (; next < taken(100); next++) {
          if (sendsMotion && next % 2 === 0 && next % 50 !== 24) notify(IMU, motionBytes(2 * next));
          if (sendsEMG) sentInPlaceOf(next).forEach(sendEMG);
        }
      },
    };
  };
  const services = {
    [uuid("0001")]: { [uuid("0401")]: "write" },
    [uuid("0002")]: { [IMU]: "notify" },
    [uuid("0005")]: Object.fromEntries(EMG.map((characteristic) => [characteristic, "notify"])),
  };
  return { advertised: uuid("0001"), services, boot };
}

/** @type {(name: "gforce" | "myo") => boolean} Tests then reach it as window.standIn. */
window.installArmband = (name) => {
  const model = { gforce, myo }[name]();
  const device = Object.assign(new EventTarget(), { name: "Ada's armband" });
  const standIn = { device, services: model.services, connections: 0, refusals: 0, hung: false };
  let allowed = [];
  let busy = false;
  let connection;

  const operation = (own, work) => async (argument) => {
    if (busy) refuse("NetworkError", "GATT operation already in progress.");
    busy = true;
    try {
      await pause(10);
      if (!connection) refuse("NetworkError", "GATT Server is disconnected.");
      if (own && own !== connection) refuse("InvalidStateError", "The attribute is no longer valid.");
      const result = work(argument);
      await pause(10);
      return result;
    } finally {
      busy = false;
    }
  };
  const characteristicOf = (use) => {
    const self = {
      startNotifications: operation(connection, () => {
        if (use === "write") refuse("NotSupportedError", "GATT Error: Not supported.");
        self.notifying = true;
      }),
      writeValue: operation(connection, (bytes) => {
        if (use === "notify") refuse("NotSupportedError", "GATT operation not permitted.");
        connection.firmware.write([...bytes]);
      }),
    };
    return self;
  };
  const notify = (uuid, bytes) => {
    const characteristic = connection?.characteristics[uuid];
    if (!characteristic?.notifying || standIn.hung) return;
    // A value need not begin its buffer.
    characteristic.value = new DataView(Uint8Array.from([0, ...bytes]).buffer, 1);
    characteristic.oncharacteristicvaluechanged?.();
  };
  device.gatt = {
    get connected() {
      return connection !== undefined;
    },
    async connect() {
      await pause(300);
      if (standIn.refusals-- > 0) refuse("NetworkError", "Connection attempt failed.");
      const firmware = model.boot(notify, this.disconnect);
      connection = { firmware, characteristics: {}, timer: setInterval(firmware.tick, 45) };
      standIn.connections++;
      return this;
    },
    disconnect() {
      if (!connection) return;
      clearInterval(connection.timer);
      connection = undefined;
      standIn.hung = false;
      device.dispatchEvent(new Event("gattserverdisconnected"));
    },
    getPrimaryService: operation(undefined, (service) => {
      if (!allowed.includes(service)) refuse("SecurityError", "Origin is not allowed to access the service.");
      const uses = model.services[service] ?? refuse("NotFoundError", "No Services matching UUID found.");
      const getCharacteristic = operation(connection, (uuid) => {
        const use = uses[uuid] ?? refuse("NotFoundError", "No Characteristics matching UUID found.");
        return (connection.characteristics[uuid] ??= characteristicOf(use));
      });
      return { getCharacteristic };
    }),
  };
  const requestDevice = async ({ filters, optionalServices = [] }) => {
    const found = filters.some(({ services }) => services.every((uuid) => uuid === model.advertised));
    if (!found || connection) refuse("NotFoundError", "User cancelled the requestDevice() chooser.");
    allowed = [...filters.flatMap(({ services }) => services), ...optionalServices];
    return device;
  };
  Object.defineProperty(navigator, "bluetooth", { value: { requestDevice } });
  window.standIn = standIn;
  return true;
};
