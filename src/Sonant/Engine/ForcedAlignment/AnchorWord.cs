namespace Sonant.ForcedAlignment;

/// <summary>A word of the transcript that <see cref="AnchorFinder"/> has reliably located in a long recording.</summary>
/// <param name="WordIndex">The word's index in the transcript.</param>
/// <param name="Start">The word's first frame.</param>
/// <param name="End">The frame after the word's last.</param>
internal readonly record struct AnchorWord(int WordIndex, int Start, int End);
