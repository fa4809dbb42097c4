package classic

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/decoding/learn"
)

// Forest is the mean of one or more decision trees.
type Forest struct {
	Outputs int    `json:"outputs"`
	Trees   []tree `json:"trees"`
}

// tree lists its nodes with each one's lower branch right after it.
type tree struct {
	Features   []int32   `json:"features"` // -1 for a leaf
	Thresholds []float32 `json:"thresholds"`
	Next       []int32   `json:"next"` // the upper branch, or where a leaf's values start
	Values     []float32 `json:"values"`
}

// Predict returns the classes' shares of the leaves that a window reaches, or their mean angles.
func (f *Forest) Predict(x []float64) []float64 {
	y := make([]float64, f.Outputs)
	for _, t := range f.Trees {
		var node int32
		for t.Features[node] >= 0 {
			if float32(x[t.Features[node]]) <= t.Thresholds[node] {
				node++
			} else {
				node = t.Next[node]
			}
		}
		for i, v := range t.Values[t.Next[node]:][:f.Outputs] {
			y[i] += float64(v)
		}
	}
	floats.Scale(1/float64(len(f.Trees)), y)
	return y
}

// Growth says how trees are grown.
type Growth struct {
	Trees    int
	Leaf     int  // the fewest examples in one
	Features int  // tried at each split
	Resample bool // each tree draws its examples with replacement
	Random   bool // thresholds are drawn, not searched for
	Seed     uint64
}

// targets returns what to answer for each example: its angles, or 1 for its class and 0 for the others.
func targets(examples []learn.Example, classes int) [][]float64 {
	all := make([][]float64, len(examples))
	for i, e := range examples {
		if all[i] = e.Angles; classes > 0 {
			all[i] = make([]float64, classes)
			all[i][e.Class] = 1
		}
	}
	return all
}

// FitForest splits by squared error, which for classes is Gini's impurity. With no classes it learns angles.
func FitForest(ctx context.Context, examples []learn.Example, classes int, growth Growth) (*Forest, error) {
	answers, columns := targets(examples, classes), make([][]float32, len(examples[0].X))
	for feature := range columns {
		columns[feature] = make([]float32, len(examples))
		for i, e := range examples {
			columns[feature][i] = float32(e.X[feature])
		}
	}
	f := &Forest{len(answers[0]), make([]tree, growth.Trees)}
	return f, learn.Each(ctx, growth.Trees, func(i int) error {
		g := grower{Growth: growth, columns: columns, answers: answers, random: rand.New(rand.NewPCG(growth.Seed, uint64(i))), below: make([]float64, f.Outputs)}
		g.order = g.random.Perm(len(columns))
		members := make([]member, len(examples))
		for j := range members {
			if members[j].example = int32(j); growth.Resample {
				members[j].example = g.random.Int32N(int32(len(members)))
			}
		}
		g.grow(ctx, members)
		f.Trees[i] = g.tree
		return ctx.Err()
	})
}

type grower struct {
	Growth
	tree    tree
	columns [][]float32
	answers [][]float64
	random  *rand.Rand
	order   []int     // of the features
	below   []float64 // the sum of the answers on the lower side of a split
}

// member is an example at a node, with its value of the feature being tried.
type member struct {
	example int32
	value   float32
}

type split struct {
	feature   int
	threshold float32
	merit     float64
}

func (g *grower) grow(ctx context.Context, members []member) {
	t, total, pure := &g.tree, make([]float64, len(g.below)), true
	for _, m := range members {
		floats.Add(total, g.answers[m.example])
		pure = pure && slices.Equal(g.answers[m.example], g.answers[members[0].example])
	}
	best := split{feature: -1, merit: -1}
	// Where the features drawn are all constant, more are drawn.
	for i := 0; !pure && len(members) >= 2*g.Leaf && i < len(g.order) && (i < g.Features || best.feature < 0) && ctx.Err() == nil; i++ {
		drawn := i + g.random.IntN(len(g.order)-i)
		g.order[i], g.order[drawn] = g.order[drawn], g.order[i]
		g.try(g.order[i], members, total, &best)
	}
	node := len(t.Features)
	t.Features, t.Thresholds, t.Next = append(t.Features, int32(best.feature)), append(t.Thresholds, best.threshold), append(t.Next, int32(len(t.Values)))
	if best.feature < 0 {
		for _, sum := range total {
			t.Values = append(t.Values, float32(sum/float64(len(members))))
		}
		return
	}
	lower := 0
	for i, m := range members {
		if g.columns[best.feature][m.example] <= best.threshold {
			members[i], members[lower], lower = members[lower], m, lower+1
		}
	}
	g.grow(ctx, members[:lower])
	t.Next[node] = int32(len(t.Features))
	g.grow(ctx, members[lower:])
}

// try replaces the best split if the feature gives a better one.
func (g *grower) try(feature int, members []member, total []float64, best *split) {
	column := g.columns[feature]
	low, high := column[members[0].example], column[members[0].example]
	for i, m := range members {
		members[i].value = column[m.example]
		low, high = min(low, members[i].value), max(high, members[i].value)
	}
	clear(g.below)
	count := 0
	add := func(m member) {
		for j, v := range g.answers[m.example] {
			g.below[j] += v
		}
		count++
	}
	offer := func(threshold float32) {
		if count < g.Leaf || len(members)-count < g.Leaf {
			return
		}
		var below, above float64
		for j, sum := range g.below {
			below, above = below+sum*sum, above+(total[j]-sum)*(total[j]-sum)
		}
		if merit := below/float64(count) + above/float64(len(members)-count); merit > best.merit {
			*best = split{feature, threshold, merit}
		}
	}
	if g.Random {
		threshold := low + (high-low)*g.random.Float32()
		for _, m := range members {
			if m.value <= threshold {
				add(m)
			}
		}
		offer(threshold)
		return
	}
	slices.SortFunc(members, func(a, b member) int { return cmp.Compare(a.value, b.value) })
	for i, m := range members[:len(members)-1] {
		next := members[i+1].value
		if add(m); m.value < next {
			// Between two neighbouring floats, the middle may round up.
			if middle := (m.value + next) / 2; middle < next {
				offer(middle)
			} else {
				offer(m.value)
			}
		}
	}
}
