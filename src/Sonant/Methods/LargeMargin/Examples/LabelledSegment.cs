namespace Sonant.LargeMargin;

/// <summary>One phone of a path, with its frames.</summary>
/// <param name="Label">The phone, as <see cref="PhoneLabels"/> numbers it.</param>
/// <param name="Start">The first frame.</param>
/// <param name="End">The frame after the last.</param>
internal readonly record struct LabelledSegment(int Label, int Start, int End)
{
    /// <summary>The duration in frames.</summary>
    public int Length => End - Start;
}
