namespace Sonant.ForcedAlignment;

/// <summary>Frames of a recording and words of its transcript that are aligned together. Each range excludes its end.</summary>
/// <param name="Start">The first frame.</param>
/// <param name="End">The frame after the last.</param>
/// <param name="FirstWord">The first word.</param>
/// <param name="EndWord">The word after the last.</param>
/// <param name="IsForced">True if every word is taken to be said, although few were heard clearly.</param>
/// <param name="OmittedWordCount">How many words in the middle are left out without a search.</param>
internal readonly record struct AlignmentChunk(int Start, int End, int FirstWord, int EndWord, bool IsForced = false, int OmittedWordCount = 0)
{
    public int FrameCount => End - Start;

    public int WordCount => EndWord - FirstWord - OmittedWordCount;

    /// <summary>The place in the whole transcript of one of the <see cref="WordCount"/>.</summary>
    public int TranscriptIndexOf(int index) => FirstWord + index + (index < WordCount / 2 ? 0 : OmittedWordCount);
}

/// <summary>Cuts a long recording and its transcript into pieces, at places where they are known to agree.</summary>
internal static class AnchorSegmenter
{
    private const int MinChunkFrames = 300, MaxChunkFrames = 2000, MinPauseFrames = 12;

    // Any word that is in doubt can be at any frame, so the search's memory goes by their product.
    private const long MaxWordFrameProduct = 800_000;
    private const int FramesAtEdge = 3000, WordsAtEdge = 150, MaxForcedFrames = 60_000;

    /// <summary>True if that many words could fill the time, pauses included.</summary>
    public static bool IsPlausibleSpeakingRate(int frameCount, int wordCount) => frameCount >= 12L * wordCount && frameCount <= 50 + (100L * wordCount);

    /// <summary>In order of time. Two pieces may share words when it is unknown which of them has those.</summary>
    public static List<AlignmentChunk> Segment(List<AnchorWord> anchors, int frameCount, int wordCount)
    {
        List<AlignmentChunk> pieces = [];
        (int start, int firstWord, int firm) = (0, 0, 0);
        void CutAt(int end, int endWord)
        {
            pieces.AddRange(LimitSearchSize(new AlignmentChunk(start, end, firstWord, endWord), firm));
            (start, firstWord, firm) = (end, endWord, 0);
        }

        bool Adjoin(int i) => i + 1 < anchors.Count && anchors[i + 1].WordIndex == anchors[i].WordIndex + 1;
        int Pause(int i) => anchors[i + 1].Start - anchors[i].End;
        bool IsFar(int i) => i + 1 == anchors.Count
            ? frameCount - anchors[i].End > MaxChunkFrames
            : anchors[i + 1].Start - anchors[i].End > MaxChunkFrames || anchors[i + 1].WordIndex - anchors[i].WordIndex > WordsAtEdge;
        for (int i = 0; i < anchors.Count; i++)
        {
            firm++;
            int length = anchors[i].End - start;
            if (Adjoin(i) && (length >= MaxChunkFrames || (length >= MinChunkFrames && (Pause(i) >= MinPauseFrames || IsFar(i + 1)))))
            {
                CutAt(anchors[i].End + (Pause(i) / 2), anchors[i + 1].WordIndex);
            }
        }

        CutAt(frameCount, wordCount);
        return pieces;
    }

    // A piece that is too large to search freely is either hard speech or a mismatch, of which only the edges can be saved.
    private static AlignmentChunk[] LimitSearchSize(AlignmentChunk chunk, int anchorCount)
    {
        if ((long)chunk.FrameCount * (chunk.WordCount - anchorCount) <= MaxWordFrameProduct && chunk.WordCount <= Math.Max(WordsAtEdge, chunk.FrameCount / 5))
        {
            return [chunk];
        }

        if (IsPlausibleSpeakingRate(chunk.FrameCount, chunk.WordCount) && chunk.FrameCount <= MaxForcedFrames)
        {
            return [chunk with { IsForced = true }];
        }

        if (chunk.FrameCount * 2L * WordsAtEdge <= MaxWordFrameProduct)
        {
            return [chunk with { OmittedWordCount = Math.Max(0, chunk.WordCount - (2 * WordsAtEdge)) }];
        }

        (int frames, int words) = (Math.Min(FramesAtEdge, chunk.FrameCount / 2), Math.Min(WordsAtEdge, chunk.WordCount));
        return
        [
            chunk with { End = chunk.Start + frames, EndWord = chunk.FirstWord + words },
            chunk with { Start = chunk.End - frames, FirstWord = chunk.EndWord - words },
        ];
    }
}
