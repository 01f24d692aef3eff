namespace Sonant.Decoding;

/// <summary>The frames in which a word is expected. A frame outside them costs more, the further out it is.</summary>
/// <param name="Start">The first frame that costs nothing.</param>
/// <param name="End">The frame after the last that costs nothing.</param>
/// <param name="Margin">How many frames the times may plausibly be off.</param>
internal readonly record struct TimePrior(int Start, int End, int Margin)
{
    // The cost of a frame that is one margin away, as a natural log.
    private const float CostAtMargin = 3;

    public float CostOf(int frame) => CostAtMargin * Math.Max(0, Math.Max(Start - frame, frame - End)) / Margin;

    public TimePrior ShiftedBy(int frames) => this with { Start = Start + frames, End = End + frames };
}
