package chains_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/chains"
)

func ExampleBessel() {
	walk, err := framework.Configure(&chains.Bessel{}, framework.Params{"beta": framework.Number(0.7)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.7f\n", walk.Survival(1000))
	drawn, err := walk.Draw(framework.DrawRequest{N: 1e8, Rand: rand.New(rand.NewPCG(1, 2))})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(drawn.Sample.Chain.Horizon, "steps; the shortest return takes", drawn.Sample.Values[0])
	// Output:
	// 0.0059502
	// 1e+08 steps; the shortest return takes 2
}
