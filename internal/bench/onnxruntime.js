// Prints how many inputs a second onnxruntime-node takes through a network, on one core and at its
// best batch size: node onnxruntime.js PACKAGE NETWORK INPUTS
const [, , folder, network, inputsText] = process.argv;
const ort = require(folder), inputs = Number(inputsText);

(async () => {
  const session = await ort.InferenceSession.create(network, { intraOpNumThreads: 1 });
  let best = 0;
  for (const rows of [256, 1024, 4096]) {
    const x = new ort.Tensor("float32", Float32Array.from({ length: rows * inputs }, () => Math.random() - 0.5), [rows, inputs]);
    await session.run({ x });
    let done = 0;
    const began = performance.now();
    for (; performance.now() - began < 1000; done += rows) await session.run({ x });
    best = Math.max(best, (1000 * done) / (performance.now() - began));
  }
  console.log(best);
})();
