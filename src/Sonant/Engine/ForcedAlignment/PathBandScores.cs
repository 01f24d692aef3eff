using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.ForcedAlignment;

/// <summary>
/// The emission log-likelihoods in a band around an alignment's best path, and those of the filler at every frame.
/// <see cref="PosteriorBoundaries"/> and <see cref="AlignmentConfidence"/> work from them. Not thread-safe.
/// </summary>
/// <remarks>
/// Each state segment of the path has a band, which holds its state's scores from <see cref="BandRadius"/> frames before the
/// segment to as many frames after it. The bands are stored one after another.
/// </remarks>
internal sealed class PathBandScores
{
    /// <summary>The number of frames that are scored on each side of a state segment.</summary>
    public const int BandRadius = 16;

    private readonly StructList<float> bands = new(), bestPathScores = new(), fillerScores = new();

    /// <summary>The state segments of the best path, in order.</summary>
    public TimedState[] Segments { get; private set; } = [];

    /// <summary>The score at each frame of the state that the best path is in.</summary>
    public ReadOnlySpan<float> BestPathScores => bestPathScores.Span;

    /// <summary>The filler's score at each frame.</summary>
    public ReadOnlySpan<float> FillerScores => fillerScores.Span;

    /// <summary>The number of values in all bands together.</summary>
    public int TotalBandLength => bands.Count;

    /// <summary>Returns a segment's band. The values for frames outside the utterance are undefined.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> ScoresAround(int segment) => BandOf(bands.Span, segment);

    /// <summary>Returns a segment's band from any buffer that has the same layout as the scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> BandOf(Span<float> buffer, int segment)
    {
        (_, int start, int end) = Segments[segment];
        return buffer.Slice(start + (2 * BandRadius * segment), end - start + (2 * BandRadius));
    }

    /// <summary>Computes the scores for one utterance's alignment, replacing the previous ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Alignment alignment, HmmSet hmms, MatrixView features, FrameScores scores)
    {
        TimedState[] segments = alignment.StateSegments(hmms.Tree);
        Segments = segments;
        bands.Reset(features.RowCount + (2 * BandRadius * segments.Length));
        fillerScores.Clear();

        int firstSegment = 0;
        int blockStart = 0;
        while (blockStart < features.RowCount)
        {
            int blockLength = scores.LoadBlock(features, blockStart);
            int blockEnd = blockStart + blockLength;
            scores.Request(hmms.FillerState);

            // The bands that overlap this block of frames are those from firstSegment up to endSegment.
            while (segments[firstSegment].End + BandRadius <= blockStart)
            {
                firstSegment++;
            }

            int endSegment = firstSegment;
            while (endSegment < segments.Length && segments[endSegment].Start - BandRadius < blockEnd)
            {
                scores.Request(segments[endSegment].State);
                endSegment++;
            }

            scores.RowOf(hmms.FillerState)[..blockLength].CopyTo(fillerScores.Extend(blockLength));
            for (int segment = firstSegment; segment < endSegment; segment++)
            {
                int bandStart = segments[segment].Start - BandRadius;
                int overlapStart = Math.Max(blockStart, bandStart);
                int overlapEnd = Math.Min(blockEnd, segments[segment].End + BandRadius);
                ReadOnlySpan<float> stateScores = scores.RowOf(segments[segment].State);
                stateScores[(overlapStart - blockStart)..(overlapEnd - blockStart)]
                    .CopyTo(ScoresAround(segment)[(overlapStart - bandStart)..]);
            }

            blockStart = blockEnd;
        }

        bestPathScores.Clear();
        for (int segment = 0; segment < segments.Length; segment++)
        {
            Span<float> ownFrames = ScoresAround(segment)[BandRadius..^BandRadius];
            ownFrames.CopyTo(bestPathScores.Extend(ownFrames.Length));
        }
    }
}
