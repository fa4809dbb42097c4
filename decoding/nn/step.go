package nn

import (
	"math"
	"math/rand/v2"
	"sync/atomic"

	"sinew/decoding/nn/internal/kernel"
)

// Example is a window, sample after sample, with its class or its targets. Windows may share memory:
// a batch is put together from them only when it is needed.
type Example struct {
	Window  []float64
	Class   int
	Targets []float64
}

// Stepper trains a network batch by batch, each thread taking a share of the batch.
// Batch norm sees the whole batch, so the threads change only the order of sums and the draws of dropout.
type Stepper struct {
	network   *Network
	optimiser Optimiser
	team      *team
	replicas  []*replica
	losses    []float64
	moments   [][2][]float32
	steps     int
}

// NewStepper prepares to train on that many threads. No batch may have fewer windows than that.
func NewStepper(n *Network, optimiser Optimiser, threads int, seed uint64) *Stepper {
	makeRoom()
	s := &Stepper{network: n, optimiser: optimiser, team: newTeam(threads), losses: make([]float64, threads)}
	for member := range threads {
		b := &builder{pass: &pass{random: rand.New(rand.NewPCG(seed, uint64(1+member))), team: s.team, member: member}, network: n, gradients: true}
		op, _ := n.layer(b, n.Input)
		s.replicas = append(s.replicas, &replica{pass: b.pass, op: op, weights: b.weights, window: make([]float32, n.Input.size())})
	}
	for _, p := range n.parameters {
		s.moments = append(s.moments, [2][]float32{make([]float32, len(p.values)), make([]float32, len(p.values))})
	}
	n.pack(true)
	return s
}

// Step learns from one batch, and returns its mean loss.
func (s *Stepper) Step(batch []Example, rate float64) float64 {
	loss := s.run(batch, true)
	s.steps++
	var next atomic.Int32
	s.team.run(func(int) {
		for i := int(next.Add(1)) - 1; i < len(s.moments); i = int(next.Add(1)) - 1 {
			s.update(i, rate)
		}
	})
	return loss
}

func (s *Stepper) update(i int, rate float64) {
	w := s.replicas[0].weights[i]
	if w.fixed {
		return
	}
	for _, other := range s.replicas[1:] {
		kernel.Add(w.gradient, other.weights[i].gradient)
	}
	s.optimiser(w.values, w.gradient, s.moments[i][0], s.moments[i][1], rate, s.steps)
	w.pack(true)
}

// run returns a batch's mean loss and, in training, leaves each replica with its part of the gradient.
func (s *Stepper) run(batch []Example, training bool) (loss float64) {
	s.team.run(func(member int) {
		r, share := s.replicas[member], batch[member*len(batch)/s.team.size:(member+1)*len(batch)/s.team.size]
		if r.training, s.losses[member] = training, 0; len(share) == 0 {
			return
		}
		output := r.op.forward(s.gather(r, share))
		for w, example := range share {
			s.losses[member] += s.network.loss(output.at(0, w), example, 1/float32(len(batch)))
		}
		if training {
			for _, w := range r.weights {
				clear(w.gradient)
			}
			r.op.backward(output)
		}
	})
	for _, part := range s.losses {
		loss += part / float64(len(batch))
	}
	return loss
}

func (s *Stepper) gather(r *replica, examples []Example) tensor {
	x := r.input.resize(s.network.Input, len(examples))
	for w, example := range examples {
		s.network.standardise(r.window, example.Window)
		for t := range x.Steps {
			copy(x.at(t, w), r.window[t*x.Channels:])
		}
	}
	return x
}

// loss returns the cross-entropy of a classifier, or else the mean squared error of the standardised targets.
// It replaces the output by its gradient times the weight.
func (n *Network) loss(output []float32, example Example, weight float32) (loss float64) {
	if n.Classifier {
		softmax(output)
		loss = -math.Log(float64(output[example.Class]))
		output[example.Class]--
		for i := range output {
			output[i] *= weight
		}
		return loss
	}
	for i, target := range example.Targets {
		difference := output[i] - (float32(target)-n.OutputScale.Means[i])/n.OutputScale.Deviations[i]
		loss += float64(difference*difference) / float64(len(output))
		output[i] = 2 * difference * weight / float32(len(output))
	}
	return loss
}
