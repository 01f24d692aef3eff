namespace Sonant.ForcedAlignment;

/// <summary>
/// Cuts a long recording and its transcript into chunks that are small enough to align. Each cut lies between two anchors that
/// are adjacent words, where the audio and the text are known to agree.
/// </summary>
internal static class AnchorSegmenter
{
    // A chunk of MinChunkFrames is cut at the next pause of MinPauseFrames. A chunk of MaxChunkFrames needs no pause.
    private const int MinChunkFrames = 300, MaxChunkFrames = 2000, MinPauseFrames = 12;

    // A word that may be skipped can be active at any frame, so the search's memory grows with such words × frames.
    private const long MaxWordFrameProduct = 800_000;

    // A chunk with over WordsAtEdge words is searched whole only if it has at least this many frames for each word.
    private const int MinSearchedFramesPerWord = 5;

    // The amount that is searched at each end of a chunk whose audio and text do not match.
    private const int FramesAtEdge = 3000, WordsAtEdge = 150;

    private const int MaxForcedFrames = 60_000;

    // Plausible speech takes this many frames for each word, pauses included, and at most one further pause.
    private const long MinFramesPerWord = 12, MaxFramesPerWord = 100, MaxExtraPauseFrames = 50;

    /// <summary>True if that many words could plausibly fill that many frames.</summary>
    public static bool IsPlausibleSpeakingRate(int frameCount, int wordCount) =>
        frameCount >= MinFramesPerWord * wordCount && frameCount <= MaxExtraPauseFrames + (MaxFramesPerWord * wordCount);

    /// <summary>
    /// Returns the chunks in order of time. Two chunks share words when it is unknown which of them holds those.
    /// </summary>
    /// <param name="anchors">The anchors, in order.</param>
    /// <param name="whole">The words and the frames to cut.</param>
    public static List<AlignmentChunk> Segment(List<AnchorWord> anchors, PassageSpan whole)
    {
        List<AlignmentChunk> chunks = [];
        int chunkStart = whole.Start;
        int firstWord = whole.FirstWord;
        int firstAnchor = 0;
        for (int next = 1; next < anchors.Count; next++)
        {
            AnchorWord left = anchors[next - 1];
            AnchorWord right = anchors[next];
            if (right.WordIndex != left.WordIndex + 1)
            {
                continue;
            }

            int chunkFrames = left.End - chunkStart;
            int pauseFrames = right.Start - left.End;
            bool isGoodPlace = pauseFrames >= MinPauseFrames || PrecedesLongGap(anchors, next, whole.End);
            if (chunkFrames >= MaxChunkFrames || (chunkFrames >= MinChunkFrames && isGoodPlace))
            {
                int cut = left.End + (pauseFrames / 2);
                var chunk = new AlignmentChunk(chunkStart, cut, firstWord, right.WordIndex);
                chunks.AddRange(LimitSearchSize(chunk, anchorCount: next - firstAnchor));
                chunkStart = cut;
                firstWord = right.WordIndex;
                firstAnchor = next;
            }
        }

        var lastChunk = new AlignmentChunk(chunkStart, whole.End, firstWord, whole.EndWord);
        chunks.AddRange(LimitSearchSize(lastChunk, anchorCount: anchors.Count - firstAnchor));
        return chunks;
    }

    // True if much audio or much text without anchors follows this anchor, so that there will be no other place to cut soon.
    private static bool PrecedesLongGap(List<AnchorWord> anchors, int index, int endFrame)
    {
        AnchorWord anchor = anchors[index];
        if (index == anchors.Count - 1)
        {
            return endFrame - anchor.End > MaxChunkFrames;
        }

        AnchorWord next = anchors[index + 1];
        return next.Start - anchor.End > MaxChunkFrames || next.WordIndex - anchor.WordIndex > WordsAtEdge;
    }

    // Returns the chunk itself if it can be searched with every unanchored word optional, and otherwise a cheaper substitute.
    private static AlignmentChunk[] LimitSearchSize(AlignmentChunk chunk, int anchorCount)
    {
        bool fitsInMemory = (long)chunk.FrameCount * (chunk.WordCount - anchorCount) <= MaxWordFrameProduct;
        if (fitsInMemory && chunk.WordCount <= Math.Max(WordsAtEdge, chunk.FrameCount / MinSearchedFramesPerWord))
        {
            return [chunk];
        }

        // At a plausible speaking rate the text is probably right, and the speech was just hard to recognise.
        if (IsPlausibleSpeakingRate(chunk.FrameCount, chunk.WordCount) && chunk.FrameCount <= MaxForcedFrames)
        {
            return [chunk with { IsForced = true }];
        }

        // Otherwise the audio and the text do not match, and only their edges can be aligned. Short audio is still searched
        // whole.
        if (chunk.FrameCount * 2L * WordsAtEdge <= MaxWordFrameProduct)
        {
            return [chunk with { OmittedWordCount = Math.Max(0, chunk.WordCount - (2 * WordsAtEdge)) }];
        }

        int edgeFrames = Math.Min(FramesAtEdge, chunk.FrameCount / 2);
        int edgeWords = Math.Min(WordsAtEdge, chunk.WordCount);
        return
        [
            chunk with { End = chunk.Start + edgeFrames, EndWord = chunk.FirstWord + edgeWords },
            chunk with { Start = chunk.End - edgeFrames, FirstWord = chunk.EndWord - edgeWords },
        ];
    }
}
