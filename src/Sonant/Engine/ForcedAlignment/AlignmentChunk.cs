namespace Sonant.ForcedAlignment;

/// <summary>A range of a recording's frames and a range of its transcript's words, which are aligned with each other.</summary>
/// <param name="Start">The first frame.</param>
/// <param name="End">The frame after the last.</param>
/// <param name="FirstWord">The index of the first word.</param>
/// <param name="EndWord">The index after the last word.</param>
/// <param name="IsForced">True if the search may skip no word, although few of the words are anchors.</param>
/// <param name="OmittedWordCount">The number of words in the middle of the range that are left out of the search.</param>
internal readonly record struct AlignmentChunk(
    int Start, int End, int FirstWord, int EndWord, bool IsForced = false, int OmittedWordCount = 0)
{
    public int FrameCount => End - Start;

    /// <summary>The number of words that are searched.</summary>
    public int WordCount => EndWord - FirstWord - OmittedWordCount;

    /// <summary>Converts an index among the searched words to an index in the whole transcript.</summary>
    public int TranscriptIndexOf(int index) => index < WordCount / 2 ? FirstWord + index : FirstWord + OmittedWordCount + index;
}
