"""Runs networks in PyTorch. Reads a JSON list of cases, and prints each one's results after a step of its optimiser."""

import json
import sys
from typing import Any, Iterator

import torch
import torch.nn.functional as F

Tensor = torch.Tensor


def chain(layers: list[Any], x: Tensor, weights: Iterator[Tensor]) -> Tensor:
    for layer in layers:
        x = apply(layer, x, weights)
    return x


def on_images(kind: str, settings: list[int], x: Tensor, weights: Iterator[Tensor]) -> Tensor:
    """Applies a layer to channels that are by row, column and filter."""
    height, width, size = (*settings, 0)[:3]
    flow = x.reshape(len(x), height, width, -1, x.shape[2]).permute(0, 3, 4, 1, 2)
    if kind == "pool3d":
        flow = F.max_pool3d(flow, (1, 2, 2), ceil_mode=True)
    elif kind == "conv3d":
        flow = F.conv3d(flow, next(weights).view(3, 3, 3, -1, size).permute(4, 3, 0, 1, 2), next(weights), padding=1)
    else:
        inputs, bias, recurrent = next(weights), next(weights), next(weights)
        inputs, recurrent = (w.view(3, 3, -1, 4 * size).permute(3, 2, 0, 1) for w in (inputs, recurrent))
        hidden = cell = torch.zeros(len(x), size, height, width, dtype=x.dtype)
        outputs = []
        for image in flow.unbind(2):
            i, f, g, o = (F.conv2d(image, inputs, bias, padding=1) + F.conv2d(hidden, recurrent, padding=1)).chunk(4, 1)
            cell = f.sigmoid() * cell + i.sigmoid() * g.tanh()
            hidden = o.sigmoid() * cell.tanh()
            outputs.append(hidden)
        flow = torch.stack(outputs, 2)
    return flow.permute(0, 3, 4, 1, 2).reshape(len(x), -1, x.shape[2])


def apply(layer: list[Any], x: Tensor, weights: Iterator[Tensor]) -> Tensor:
    """Applies one layer to a tensor by window, channel and step."""
    kind, *settings = layer
    channels = x.shape[1]
    if kind == "conv":
        filters, taps = settings
        matrix = next(weights).view(taps, channels, filters).permute(2, 1, 0)
        return F.conv1d(F.pad(x, (taps // 2, taps - 1 - taps // 2)), matrix, next(weights))
    if kind == "batchnorm":
        gain, bias, means, variances = (next(weights) for _ in range(4))
        return F.batch_norm(x, means.detach(), variances.detach(), gain, bias, training=True, eps=1e-3)
    if kind == "lstm":
        units = settings[0]
        inputs, bias, recurrent = next(weights).view(channels, -1), next(weights), next(weights).view(units, -1)
        state = torch.zeros(1, x.shape[0], units, dtype=x.dtype)
        flat = [inputs.T, recurrent.T, bias, torch.zeros_like(bias)]
        return torch.lstm(x.permute(2, 0, 1), (state, state), flat, True, 1, 0.0, True, False, False)[0].permute(1, 2, 0)
    if kind == "attention":
        q, k, v = (x.transpose(1, 2) @ next(weights).view(channels, channels) for _ in range(3))
        return (torch.softmax(q @ k.transpose(1, 2), -1) @ v).transpose(1, 2)
    if kind in ("conv3d", "pool3d", "convlstm"):
        return on_images(kind, settings, x, weights)
    if kind == "causal":
        filters, taps, dilation = settings
        matrix = next(weights).view(taps, channels, filters).permute(2, 1, 0)
        return F.conv1d(F.pad(x, ((taps - 1) * dilation, 0)), matrix, next(weights), dilation=dilation)
    if kind == "depthwise":
        taps, depth = settings
        return F.conv1d(x, next(weights).view(taps, -1).T.repeat_interleave(depth, 0)[:, None], padding="same", groups=channels)
    if kind == "multihead":
        inward, bias, outward = next(weights).view(channels, -1).T, next(weights), next(weights).view(channels, -1).T
        steps = x.permute(2, 0, 1)
        mixed, _ = F.multi_head_attention_forward(steps, steps, steps, channels, settings[0], inward, bias, None, None, False, 0.0, outward, next(weights))
        return mixed.permute(1, 2, 0)
    plain = {
        "abs": x.abs,
        "elu": lambda: F.elu(x),
        "gelu": lambda: F.gelu(x),
        "mean": lambda: x.mean(2, keepdim=True),
        "eca": lambda: x * F.conv1d(x.mean(2)[:, None], next(weights).view(1, 1, 3), padding=1).transpose(1, 2).sigmoid(),
        "gate": lambda: x * chain(settings[0], x.mean(2, keepdim=True), weights).sigmoid(),
        "layernorm": lambda: F.layer_norm(x.transpose(1, 2), [channels], next(weights), next(weights)).transpose(1, 2),
        "positions": lambda: x + next(weights).view(-1, channels).T,
        "sum": lambda: chain(settings[0], x, weights) + chain(settings[1], x, weights),
        "concat": lambda: torch.cat([chain(branch, x, weights) for branch in settings], 1),
        "shared": lambda: chain(settings[1], x.reshape(len(x) * settings[0], -1, x.shape[2]), weights).reshape(len(x), -1, x.shape[2]),
        "relu": lambda: F.relu(x),
        "average": lambda: F.avg_pool1d(x, *settings),
        "max": lambda: F.max_pool1d(x, *settings),
        "flatten": lambda: x.transpose(1, 2).reshape(len(x), -1, 1),
        "serialise": lambda: x.reshape(len(x), 1, -1),
        "last": lambda: x[:, :, -1:],
    }
    return plain[kind]()


def run(case: dict[str, Any]) -> dict[str, Any]:
    weights = [torch.tensor(values, dtype=torch.float64, requires_grad=True) for values in case["weights"]]
    examples = case["examples"]
    windows = torch.tensor([e["Window"] for e in examples], dtype=torch.float64)
    optimiser = torch.optim.Adam(weights, 1e-3) if case["classifier"] else torch.optim.SGD(weights, 1e-3, momentum=0.8)
    results: dict[str, Any] = {}
    for _ in range(2):
        x = chain(case["layers"], windows.view(len(examples), -1, case["channels"]).transpose(1, 2), iter(weights))
        if case["classifier"]:
            loss = F.cross_entropy(x[:, :, 0], torch.tensor([e["Class"] for e in examples]))
        else:
            loss = F.mse_loss(x[:, :, 0], torch.tensor([e["Targets"] for e in examples], dtype=torch.float64))
        optimiser.zero_grad()
        loss.backward()
        results.setdefault("outputs", x.flatten().tolist())
        results.setdefault("gradients", [[] if w.grad is None else w.grad.tolist() for w in weights])
        results.setdefault("losses", []).append(loss.item())
        optimiser.step()
    return results | {"weights": [w.tolist() for w in weights]}


json.dump([run(case) for case in json.load(sys.stdin)], sys.stdout)
