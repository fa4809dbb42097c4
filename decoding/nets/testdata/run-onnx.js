// Runs ONNX files in ONNX Runtime. Reads a JSON list of {file, shape, input}, and prints each one's output.

import { readFileSync } from "node:fs";
import ort from "onnxruntime-node";

const outputs = [];
for (const { file, shape, input } of JSON.parse(readFileSync(0, "utf8"))) {
  const session = await ort.InferenceSession.create(file);
  const { output } = await session.run({ emg: new ort.Tensor("float32", Float32Array.from(input), shape) });
  outputs.push([...output.data]);
}
console.log(JSON.stringify(outputs));
