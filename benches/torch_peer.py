"""PyTorch's side of the section `network`. It speaks as peers.py does, and needs only torch."""

import json
import sys
import time
from itertools import pairwise
from typing import Any

import numpy as np
import torch
from torch import nn

Json = dict[str, Any]
RATES = (0.003, 0.01, 0.03)


class Peer:
    """Each public method answers the request of its name."""

    def rows(self, train: str, test: str, width: int) -> Json:
        known, new = (torch.tensor(np.fromfile(it).reshape(-1, width + 1)) for it in (train, test))
        mean, deviation = known.mean(0), known.std(0).clamp(min=1e-12)
        self.features = [((it - mean) / deviation)[:, :-1].float() for it in (known, new)]
        self.labels = [it[:, -1].long() for it in (known, new)]
        self.values = [((it - mean) / deviation)[:, -1:].float() for it in (known, new)]
        self.unit = float(deviation[-1])
        return {}

    def tune(self, **shape: Any) -> Json:
        """The learning rate with the lowest test loss, and then the faster number of threads."""
        rate = min(RATES, key=lambda rate: self.fit(rate=rate, threads=1, **shape)["loss"])
        threads = min((1, 2), key=lambda it: self.fit(rate=rate, threads=it, **shape)["seconds"])
        return {"rate": rate, "threads": threads, "version": torch.__version__}

    def fit(self, sizes: list[int], epochs: int, batch: int, rate: float, threads: int) -> Json:
        """The loss is the test log loss, or with one output the test RMSE."""
        torch.set_num_threads(threads)
        torch.manual_seed(0)
        (train, test), is_number = self.features, sizes[-1] == 1
        targets, loss = self.labels, nn.functional.cross_entropy
        if is_number:
            targets, loss = self.values, nn.functional.mse_loss
        started = time.perf_counter()
        layers = [(nn.Linear(a, b), nn.SiLU()) for a, b in pairwise([train.shape[1], *sizes])]
        network = nn.Sequential(*[part for layer in layers for part in layer][:-1])
        optimiser = torch.optim.AdamW(network.parameters(), lr=rate, fused=True)
        steps = epochs * -(-len(train) // batch)
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, total_steps=steps)
        for _ in range(epochs):
            order = torch.randperm(len(train))
            for x, y in zip(train[order].split(batch), targets[0][order].split(batch), strict=True):
                optimiser.zero_grad()
                loss(network(x), y).backward()
                optimiser.step()
                schedule.step()
        seconds = time.perf_counter() - started
        with torch.no_grad():
            error = float(loss(network(test), targets[1]))
        return {"seconds": seconds, "loss": self.unit * error**0.5 if is_number else error}


if __name__ == "__main__":
    peer = Peer()
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps(getattr(peer, request.pop("do"))(**request)), flush=True)
