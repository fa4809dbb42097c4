"""Runs networks in PyTorch. Reads a JSON list of cases, and prints each one's results after a step of its optimiser."""

import json
import sys
from typing import Any, Iterator

import torch
import torch.nn.functional as F

Tensor = torch.Tensor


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
    plain = {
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
        x, remaining = windows.view(len(examples), -1, case["channels"]).transpose(1, 2), iter(weights)
        for layer in case["layers"]:
            x = apply(layer, x, remaining)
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
