package neural

// A panel is one vector for several inputs at once, with those of each neuron side by side. The
// kernel takes it through a tile of a few neurons, whose sums all stay in registers. Each sum runs
// in the order of the inputs and the bias comes last, so an answer never depends on its batch.
const (
	lanes       = 16
	tileNeurons = 5
)

// tiled lays out a layer as tiles: for each input the weights of the tile's neurons, and then
// their biases. The last tile is filled with zeros.
func tiled(weights, bias []float32) []float32 {
	inputs := len(weights) / len(bias)
	tileSize := (inputs + 1) * tileNeurons
	tiles := make([]float32, wholeTiles(len(bias))/tileNeurons*tileSize)
	for neuron := range bias {
		tile := tiles[neuron/tileNeurons*tileSize+neuron%tileNeurons:]
		for i, weight := range weights[neuron*inputs:][:inputs] {
			tile[i*tileNeurons] = weight
		}
		tile[inputs*tileNeurons] = bias[neuron]
	}
	return tiles
}

func wholeTiles(neurons int) int { return (neurons + tileNeurons - 1) / tileNeurons * tileNeurons }

// portableKernel fills a panel, whose width is whole tiles, with sums that are at least floor.
func portableKernel(to, from, tiles []float32, floor float32) {
	inputs := len(from) / lanes
	for neuron := range len(to) / lanes {
		tile := tiles[neuron/tileNeurons*(inputs+1)*tileNeurons+neuron%tileNeurons:]
		for lane := 0; lane < lanes; lane += 8 {
			var a, b, c, d, e, f, g, h float32
			for i := range inputs {
				w, x := tile[i*tileNeurons], (*[8]float32)(from[i*lanes+lane:])
				a, b, c, d = a+w*x[0], b+w*x[1], c+w*x[2], d+w*x[3]
				e, f, g, h = e+w*x[4], f+w*x[5], g+w*x[6], h+w*x[7]
			}
			for i, total := range [...]float32{a, b, c, d, e, f, g, h} {
				to[neuron*lanes+lane+i] = max(total+tile[inputs*tileNeurons], floor)
			}
		}
	}
}
