namespace Sonant.Aligning;

/// <summary>Frames of a recording and words of its transcript that are aligned together. Each range excludes its end.</summary>
/// <param name="Start">The first frame.</param>
/// <param name="End">The frame after the last.</param>
/// <param name="FirstWord">The first word.</param>
/// <param name="EndWord">The word after the last.</param>
/// <param name="IsForced">True if every word is taken to be said, although few were heard clearly.</param>
/// <param name="Omitted">How many words in the middle are left out without a search.</param>
internal readonly record struct Piece(int Start, int End, int FirstWord, int EndWord, bool IsForced = false, int Omitted = 0)
{
    public int Frames => End - Start;

    public int Words => EndWord - FirstWord - Omitted;

    /// <summary>The place in the whole transcript of one of the <see cref="Words"/>.</summary>
    public int WordAt(int index) => FirstWord + index + (index < Words / 2 ? 0 : Omitted);
}

/// <summary>Cuts a long recording and its transcript into pieces, at places where they are known to agree.</summary>
internal static class Division
{
    private const int ShortestPiece = 300, LongestPiece = 2000, LeastPause = 12;

    // Any word that is in doubt can be at any frame, so the search's memory goes by their product.
    private const long MostWordFrames = 800_000;
    private const int FramesAtEdge = 3000, WordsAtEdge = 150, MostForcedFrames = 60_000;

    /// <summary>True if that many words could fill the time, pauses included.</summary>
    public static bool IsLikelyPace(int frames, int words) => frames >= 12L * words && frames <= 50 + (100L * words);

    /// <summary>In order of time. Two pieces may share words when it is unknown which of them has those.</summary>
    public static List<Piece> Of(List<Landmark> landmarks, int frames, int words)
    {
        List<Piece> pieces = [];
        (int start, int firstWord, int firm) = (0, 0, 0);
        void CutAt(int end, int endWord)
        {
            pieces.AddRange(Fitted(new Piece(start, end, firstWord, endWord), firm));
            (start, firstWord, firm) = (end, endWord, 0);
        }

        bool Adjoin(int i) => i + 1 < landmarks.Count && landmarks[i + 1].Word == landmarks[i].Word + 1;
        int Pause(int i) => landmarks[i + 1].Start - landmarks[i].End;
        bool IsFar(int i) => i + 1 == landmarks.Count
            ? frames - landmarks[i].End > LongestPiece
            : landmarks[i + 1].Start - landmarks[i].End > LongestPiece || landmarks[i + 1].Word - landmarks[i].Word > WordsAtEdge;
        for (int i = 0; i < landmarks.Count; i++)
        {
            firm++;
            int length = landmarks[i].End - start;
            if (Adjoin(i) && (length >= LongestPiece || (length >= ShortestPiece && (Pause(i) >= LeastPause || IsFar(i + 1)))))
            {
                CutAt(landmarks[i].End + (Pause(i) / 2), landmarks[i + 1].Word);
            }
        }

        CutAt(frames, words);
        return pieces;
    }

    // A piece that is too large to search freely is either hard speech or a mismatch, of which only the edges can be saved.
    private static Piece[] Fitted(Piece piece, int firm)
    {
        if ((long)piece.Frames * (piece.Words - firm) <= MostWordFrames && piece.Words <= Math.Max(WordsAtEdge, piece.Frames / 5))
        {
            return [piece];
        }

        if (IsLikelyPace(piece.Frames, piece.Words) && piece.Frames <= MostForcedFrames)
        {
            return [piece with { IsForced = true }];
        }

        if (piece.Frames * 2L * WordsAtEdge <= MostWordFrames)
        {
            return [piece with { Omitted = Math.Max(0, piece.Words - (2 * WordsAtEdge)) }];
        }

        (int frames, int words) = (Math.Min(FramesAtEdge, piece.Frames / 2), Math.Min(WordsAtEdge, piece.Words));
        return
        [
            piece with { End = piece.Start + frames, EndWord = piece.FirstWord + words },
            piece with { Start = piece.End - frames, FirstWord = piece.EndWord - words },
        ];
    }
}
