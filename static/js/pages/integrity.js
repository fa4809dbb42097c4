import { request } from "../lib/api.js";
import { field, findAll, onSubmit } from "../lib/dom.js";

for (const form of findAll("form.latency")) {
  onSubmit(`#${form.id}`, async () => {
    const latency = Number(field("latency", form).value) / 1000;
    await request("PUT", `/sessions/${form.dataset.session}/latency`, { stream: Number(form.dataset.stream), latency });
    location.reload();
  });
}
