using System.Runtime.CompilerServices;
using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Numerics;

namespace Sonant.Aligning;

/// <summary>The scores of each state of a path around its own frames, and those of the filler. Not thread-safe.</summary>
internal sealed class PathScores
{
    /// <summary>The frames that are scored on each side of a visit.</summary>
    public const int Reach = 16;

    private readonly Growable<float> bands = new(), path = new(), filler = new();

    public TimedState[] Visits { get; private set; } = [];

    /// <summary>At each frame, that of the state which the path is in.</summary>
    public ReadOnlySpan<float> OfPath => path.Span;

    public ReadOnlySpan<float> OfFiller => filler.Span;

    /// <summary>
    /// From <see cref="Reach"/> frames before a visit to as many after it. Beyond the utterance they are undefined.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Around(int visit) => Band(bands.Span, visit);

    /// <summary>A visit's part of any values that are laid out as the scores are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Band(Span<float> all, int visit) =>
        all.Slice(Visits[visit].Start + (2 * Reach * visit), Visits[visit].End - Visits[visit].Start + (2 * Reach));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Alignment alignment, HmmSet hmms, MatrixView features, FrameScores scores)
    {
        TimedState[] visits = Visits = alignment.Visits(hmms.Tree);
        bands.Reset(features.Rows + (2 * Reach * visits.Length));
        filler.Clear();
        for (int block = 0, first = 0, end, count; block < features.Rows; block += count)
        {
            count = scores.Load(features, block);
            scores.Request(hmms.FillerState);
            while (visits[first].End + Reach <= block)
            {
                first++;
            }

            for (end = first; end < visits.Length && visits[end].Start - Reach < block + count; end++)
            {
                scores.Request(visits[end].State);
            }

            scores.RowOf(hmms.FillerState)[..count].CopyTo(filler.Extend(count));
            for (int k = first; k < end; k++)
            {
                (int from, int to) = (Math.Max(block, visits[k].Start - Reach), Math.Min(block + count, visits[k].End + Reach));
                scores.RowOf(visits[k].State)[(from - block)..(to - block)].CopyTo(Around(k)[(from + Reach - visits[k].Start)..]);
            }
        }

        path.Clear();
        for (int k = 0; k < visits.Length; k++)
        {
            Around(k)[Reach..^Reach].CopyTo(path.Extend(visits[k].End - visits[k].Start));
        }
    }
}
