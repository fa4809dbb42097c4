package protocols

// props names the objects that the cue screen can draw with a movement (see static/js/limb).
var props = []string{
	"ball", "bar", "bead", "book", "bottle", "bottle-cap", "card", "chair", "chair-and-crutches",
	"coin", "crutches", "cylinder", "disc", "handle", "knife", "marble", "pen", "pencil",
	"plate", "resistance", "screwdriver", "sphere", "stairs", "stairs-and-crutches", "stick",
}
