namespace Sonant.ForcedAlignment;

/// <summary>A range of a transcript's words, and the frames in which they are expected.</summary>
/// <param name="FirstWord">The index of the first word.</param>
/// <param name="EndWord">The index after the last word.</param>
/// <param name="Start">The first frame, which may lie outside the recording.</param>
/// <param name="End">The frame after the last, which may lie outside the recording.</param>
internal readonly record struct PassageSpan(int FirstWord, int EndWord, int Start, int End)
{
    public int WordCount => EndWord - FirstWord;

    public int FrameCount => End - Start;
}
