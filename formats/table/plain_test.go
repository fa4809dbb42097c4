package table

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestPlainNumbersRoundAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200_000 {
		cell := strconv.FormatFloat(random.NormFloat64()*math.Pow10(random.IntN(60)-30), "efg"[random.IntN(3)], random.IntN(22)-1, 64)
		want, _ := strconv.ParseFloat(cell, 64)
		if got, ok := parsePlain([]byte(cell), '.'); !ok || got != want {
			t.Fatalf("%s is read as %v, %v", cell, got, ok)
		}
	}
	for _, cell := range []string{"", "-", ".", "1e", "1e+", "1e+999", "1.2.3", "0x10", "1_0", "--1"} {
		if got, ok := parsePlain([]byte(cell), '.'); ok {
			t.Errorf("%q is read as %v", cell, got)
		}
	}
}

func TestABadCellDoesNotMakeTheFirstRowAHeader(t *testing.T) {
	for file, refused := range map[string]bool{
		"a,b\n1,oops\n2,3\n4,5\n6,7\n":  true,
		"a,b\noops,1\n2,3\n4,5\n6,7\n":  true,
		"0.5,oops\n2,3\n4,5\n6,7\n":     true,
		"time,1\n2,3\n4,5\n6,7\n":       false,
		"a,b\ntime,1,2\n2,3,4\n4,5,6\n": false,
	} {
		_, err := Open(strings.NewReader(file))
		if (err != nil) != refused {
			t.Errorf("%q: %v", file, err)
		}
	}
}
