using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.ForcedAlignment;

/// <summary>The scores of each state of a path around its own frames, and those of the filler. Not thread-safe.</summary>
internal sealed class PathBandScores
{
    /// <summary>The frames that are scored on each side of a visit.</summary>
    public const int BandRadius = 16;

    private readonly StructList<float> bands = new(), path = new(), filler = new();

    public TimedState[] Visits { get; private set; } = [];

    /// <summary>At each frame, that of the state which the path is in.</summary>
    public ReadOnlySpan<float> BestPathScores => path.Span;

    public ReadOnlySpan<float> FillerScores => filler.Span;

    /// <summary>
    /// From <see cref="BandRadius"/> frames before a visit to as many after it. Beyond the utterance they are undefined.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> ScoresAround(int visit) => BandOf(bands.Span, visit);

    /// <summary>A visit's part of any values that are laid out as the scores are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> BandOf(Span<float> all, int visit) =>
        all.Slice(Visits[visit].Start + (2 * BandRadius * visit), Visits[visit].End - Visits[visit].Start + (2 * BandRadius));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Alignment alignment, HmmSet hmms, MatrixView features, FrameScores scores)
    {
        TimedState[] visits = Visits = alignment.StateSegments(hmms.Tree);
        bands.Reset(features.RowCount + (2 * BandRadius * visits.Length));
        filler.Clear();
        for (int block = 0, first = 0, end, count; block < features.RowCount; block += count)
        {
            count = scores.LoadBlock(features, block);
            scores.Request(hmms.FillerState);
            while (visits[first].End + BandRadius <= block)
            {
                first++;
            }

            for (end = first; end < visits.Length && visits[end].Start - BandRadius < block + count; end++)
            {
                scores.Request(visits[end].State);
            }

            scores.RowOf(hmms.FillerState)[..count].CopyTo(filler.Extend(count));
            for (int k = first; k < end; k++)
            {
                (int from, int to) = (Math.Max(block, visits[k].Start - BandRadius), Math.Min(block + count, visits[k].End + BandRadius));
                scores.RowOf(visits[k].State)[(from - block)..(to - block)].CopyTo(ScoresAround(k)[(from + BandRadius - visits[k].Start)..]);
            }
        }

        path.Clear();
        for (int k = 0; k < visits.Length; k++)
        {
            ScoresAround(k)[BandRadius..^BandRadius].CopyTo(path.Extend(visits[k].End - visits[k].Start));
        }
    }
}
