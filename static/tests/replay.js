// Replays a saved exchange through its armband's parser, and prints what each stream got.
//
//     node static/tests/replay.js myo-exchange.json

import process from "node:process";
import { summarise } from "./summary.js";

try {
  if (process.argv.length !== 3) throw new Error("Name the file that an armband's page saved.");
  console.log(JSON.stringify(summarise(process.argv[2])));
} catch (error) {
  console.error(`The exchange cannot be replayed. ${error.message}`);
  process.exitCode = 1;
}
