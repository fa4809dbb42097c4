package live

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"sync"
	"unicode/utf8"

	"sinew/decoding"
	"sinew/emg"
	"sinew/protocols"
)

const (
	maxExternals   = 16
	maxOutputs     = 256 // classes or joints
	maxOutputName  = 60
	maxExternalMS  = 5000
	externalRecipe = "external"
)

// externals are the labs' own models that are connected.
type externals struct {
	mu     sync.Mutex
	byName map[string]*external
}

// external is one connection.
type external struct {
	decoder   Decoder
	questions chan question
	gone      <-chan struct{}
}

// question is samples for an external model, which owes one answer to them.
type question struct {
	start  *start // set if the samples do not continue those before
	block  emg.Block
	answer chan answer // buffered: whoever asked may have gone
}

type answer struct {
	decisions []decoding.Decision
	err       error
}

// start tells an external model what is coming, and to forget what came before.
type start struct {
	RateHz   float64       `json:"rate"`
	Channels []emg.Channel `json:"channels"`
}

// hello is an external model's first message.
type hello struct {
	Name     string   `json:"name"`
	Classes  []string `json:"classes"`
	Joints   []string `json:"joints"` // in degrees
	WindowMS float64  `json:"window_ms"`
	StepMS   float64  `json:"step_ms"`
	Channels int      `json:"channels"` // 0 takes any number
	RateHz   float64  `json:"rate"`     // 0 takes any
}

var externalName = regexp.MustCompile(`^[\pL\pN][\pL\pN_.-]*$`)

func strictly(message []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(message))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

func readHello(message []byte) (d Decoder, err error) {
	h := hello{WindowMS: 250, StepMS: 100}
	if err := strictly(message, &h); err != nil {
		return d, emg.Invalidf("the first message must describe the model, with its name and its classes or joints: %v", err)
	}
	names := slices.Concat(h.Classes, h.Joints)
	switch {
	case utf8.RuneCountInString(h.Name) > 40 || !externalName.MatchString(h.Name):
		return d, emg.Invalidf("a model's name has 1 to 40 letters, digits, dots, dashes or underscores, unlike %.60q", h.Name)
	case (len(h.Classes) > 0) == (len(h.Joints) > 0) || len(h.Classes) == 1 || len(names) > maxOutputs:
		return d, emg.Invalidf("a model has either 2 to %d classes or 1 to %[1]d joints", maxOutputs)
	case len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) ||
		slices.ContainsFunc(names, func(name string) bool { return name == "" || len([]rune(name)) > maxOutputName }):
		return d, emg.Invalidf("each class or joint needs a name of its own, of 1 to %d characters", maxOutputName)
	case min(h.WindowMS, h.StepMS) <= 0 || max(h.WindowMS, h.StepMS) > maxExternalMS:
		return d, emg.Invalidf("window_ms and step_ms are above 0 and at most %d", maxExternalMS)
	case h.Channels < 0 || h.Channels > emg.MaxChannels || h.RateHz < 0 || h.RateHz > emg.MaxRateHz:
		return d, emg.Invalidf("a model takes up to %d channels at up to %d Hz", emg.MaxChannels, emg.MaxRateHz)
	}
	d.External, d.Sources, d.Subjects, d.Sessions = h.Name, []string{"sim:"}, []string{}, []int64{}
	d.Recipe = decoding.Recipe{Model: externalRecipe, Target: decoding.Kinematics, WindowMS: h.WindowMS, StepMS: h.StepMS}
	d.Input, d.Movements = emg.Stream{RateHz: h.RateHz, Channels: make([]emg.Channel, h.Channels)}, map[string]protocols.Movement{}
	if len(h.Classes) > 0 {
		d.Classes, d.Recipe.Target = h.Classes, decoding.Movement
	}
	for _, name := range h.Joints {
		d.Joints = append(d.Joints, emg.Channel{Name: name, Kind: emg.KindKinematic, Unit: "deg"})
	}
	return d, nil
}

func (x *externals) find(name string) *external {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.byName[name]
}

func (x *externals) add(e *external) (remove func(), err error) {
	x.mu.Lock()
	defer x.mu.Unlock()
	name := e.decoder.External
	switch {
	case x.byName[name] != nil:
		return nil, emg.Conflictf("an external model called %s is connected already; stop it, or give this one another name", name)
	case len(x.byName) >= maxExternals:
		return nil, emg.Conflictf("%d external models are connected already, which is the most", maxExternals)
	case x.byName == nil:
		x.byName = map[string]*external{}
	}
	x.byName[name] = e
	return func() {
		x.mu.Lock()
		defer x.mu.Unlock()
		delete(x.byName, name)
	}, nil
}

// Externals lists the external models that are connected, by name.
func (l *Live) Externals() []Decoder {
	l.externals.mu.Lock()
	defer l.externals.mu.Unlock()
	decoders := []Decoder{}
	for _, name := range slices.Sorted(maps.Keys(l.externals.byName)) {
		decoders = append(decoders, l.externals.byName[name].decoder)
	}
	return decoders
}

// Line is the connection to an external model.
type Line struct {
	Send     func(kind string, data any)
	Received <-chan json.RawMessage
	Done     <-chan struct{}
}

// Serve offers the model at the other end of a line as a decoder, until the line closes. docs/live.md has the dialogue.
func (l *Live) Serve(line Line) error {
	e := &external{questions: make(chan question), gone: line.Done}
	var err error
	select {
	case message := <-line.Received:
		if e.decoder, err = readHello(message); err != nil {
			return err
		}
	case <-line.Done:
		return nil
	}
	remove, err := l.externals.add(e)
	if err != nil {
		return err
	}
	defer remove()
	line.Send("ready", e.decoder.External)
	for {
		select {
		case <-line.Done:
			return nil
		case <-line.Received:
			line.Send("error", "that answers nothing; send one list of decisions for each message of samples")
		case q := <-e.questions:
			e.ask(line, q)
		}
	}
}

func (e *external) ask(line Line, q question) {
	if q.start != nil {
		line.Send("start", q.start)
	}
	rows := make([][]float64, q.block.Len())
	for i := range rows {
		rows[i] = q.block.Row(i)
	}
	line.Send("samples", map[string]any{"first": q.block.First, "values": rows})
	select {
	case message := <-line.Received:
		decisions, err := e.decoder.readAnswer(message, q.block.Span())
		if q.answer <- (answer{decisions, err}); err != nil {
			line.Send("error", err.Error())
		}
	case <-line.Done:
	}
}

// verdict is a decision as an external model words it.
type verdict struct {
	Sample        *int64    `json:"sample"`
	Movement      *string   `json:"movement"` // null withholds the decision
	Confidence    *float64  `json:"confidence"`
	Speed         *float64  `json:"speed"`
	Probabilities []float64 `json:"probabilities"`
	Angles        []float64 `json:"angles"`
}

// readAnswer takes all of an answer to some samples, or none of it.
func (d Decoder) readAnswer(message []byte, span emg.Span) ([]decoding.Decision, error) {
	var verdicts []verdict
	if err := strictly(message, &verdicts); err != nil {
		return nil, emg.Invalidf("the external model's answer is not a list of decisions: %.200s", err.Error())
	}
	var decisions []decoding.Decision
	for _, v := range verdicts {
		decision := decoding.Decision{
			Sample: *cmp.Or(v.Sample, new(span.End-1)), Confidence: *cmp.Or(v.Confidence, new(1.0)), Speed: *cmp.Or(v.Speed, new(1.0)),
			Probabilities: v.Probabilities, Angles: v.Angles,
		}
		if len(d.Classes) > 0 {
			decision.Class = slices.Index(d.Classes, *cmp.Or(v.Movement, new("")))
		}
		shares := append([]float64{decision.Confidence, decision.Speed}, v.Probabilities...)
		switch {
		case decision.Sample < span.Start || decision.Sample >= span.End:
			return nil, emg.Invalidf("the external model decided on sample %d, out of order or not among those it was sent", decision.Sample)
		case v.Movement != nil && !slices.Contains(d.Classes, *v.Movement):
			return nil, emg.Invalidf("the external model decided on %.60q, which is not among its classes", *v.Movement)
		case len(v.Angles) != len(d.Joints) || (len(v.Probabilities) > 0 && len(v.Probabilities) != len(d.Classes)):
			return nil, emg.Invalidf("the external model must give one angle for each joint, or one probability for each class")
		case slices.Min(shares) < 0 || slices.Max(shares) > 1:
			return nil, emg.Invalidf("the external model gave a confidence, speed or probability outside 0 to 1")
		case len(d.Classes) > 0 && (decision.Class == decoding.Rejected || decision.Class == d.RestClass()):
			decision.Speed = 0
		}
		decisions, span.Start = append(decisions, decision), decision.Sample+1
	}
	return decisions, nil
}
