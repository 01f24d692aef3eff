using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>The <see cref="EmissionCells"/> from <paramref name="Start"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct CellRange(int Start, int End);

/// <summary>
/// Numbers the emission scores that a <see cref="DenominatorLattice"/> needs. A cell is one tied state at one frame, and exists
/// only if some arc is in that state at that frame. Arcs share cells, so each score is computed once.
/// </summary>
/// <remarks>
/// Cells are numbered by state and then by frame, so the frames that an arc spends in one state are one <see cref="CellRange"/>.
/// The score of a range is then the difference of two prefix sums, and adding an occupancy to a range changes just two elements
/// of a difference array.
/// </remarks>
internal sealed class EmissionCells
{
    // An occupancy of a smaller magnitude changes no estimate.
    private const float MinOccupancy = 2e-3f;

    // Sorted by block of Panel.Width frames, the unit in which frames are scored. No run crosses the edge of a block.
    private readonly CellRun[] runs;

    private EmissionCells(CellRun[] runs, int count)
    {
        this.runs = runs;
        Count = count;
    }

    public int Count { get; }

    /// <summary>Creates the cells that cover some state segments, and returns the range of cells of each segment.</summary>
    public static (EmissionCells Cells, Dictionary<TimedState, CellRange> Ranges) LayOut(HashSet<TimedState> segments)
    {
        Dictionary<TimedState, CellRange> ranges = [];
        List<CellRun> runs = [];
        int cellCount = 0;

        // The unbroken stretch of one state's frames that the latest cells cover.
        var covered = new TimedState(-1, 0, 0);
        foreach (TimedState segment in segments.OrderBy(segment => ((long)segment.State << 32) + segment.Start))
        {
            if (segment.State != covered.State || segment.Start > covered.End)
            {
                covered = segment with { End = segment.Start };
            }

            for (int frame = covered.End; frame < segment.End; frame++)
            {
                if (frame % Panel.Width == 0 || frame == covered.Start)
                {
                    runs.Add(new CellRun(segment.State, frame, Length: 0, FirstCell: cellCount));
                }

                runs[^1] = runs[^1] with { Length = runs[^1].Length + 1 };
                cellCount++;
            }

            covered = covered with { End = Math.Max(covered.End, segment.End) };
            int frameToCell = cellCount - covered.End;
            ranges[segment] = new CellRange(segment.Start + frameToCell, segment.End + frameToCell);
        }

        CellRun[] runsByBlock = [.. runs.OrderBy(run => run.StartFrame / Panel.Width)];
        return (new EmissionCells(runsByBlock, cellCount), ranges);
    }

    /// <summary>
    /// Scores every cell. Element i of <paramref name="prefixSums"/>, which has <see cref="Count"/> + 1 elements, becomes the sum
    /// of the scores of the cells before cell i.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumScores(FrameScores scores, MatrixView features, Span<double> prefixSums)
    {
        int nextRun = 0;
        while (nextRun < runs.Length)
        {
            int firstRun = nextRun;
            int block = runs[firstRun].StartFrame / Panel.Width;
            scores.LoadBlock(features, block * Panel.Width);
            while (nextRun < runs.Length && runs[nextRun].StartFrame / Panel.Width == block)
            {
                scores.Request(runs[nextRun].State);
                nextRun++;
            }

            foreach (CellRun run in runs.AsSpan(firstRun..nextRun))
            {
                ReadOnlySpan<float> runScores = scores.RowOf(run.State).Slice(run.StartFrame % Panel.Width, run.Length);
                for (int i = 0; i < runScores.Length; i++)
                {
                    prefixSums[run.FirstCell + i + 1] = runScores[i];
                }
            }
        }

        prefixSums[0] = 0;
        PrefixSumInPlace(prefixSums);
    }

    /// <summary>Appends the state, frame and occupancy of every cell whose occupancy is not negligible.</summary>
    /// <param name="occupancyDeltas">Each cell's occupancy minus that of the cell before. It is overwritten.</param>
    /// <param name="skippedFrames">Ranges of frames to leave out.</param>
    /// <param name="frameOffset">A number to add to the frame of each occupancy.</param>
    /// <param name="occupancies">The list to append to.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AppendOccupancies(
        Span<double> occupancyDeltas, (int Start, int End)[] skippedFrames, int frameOffset, StructList<Occupancy> occupancies)
    {
        PrefixSumInPlace(occupancyDeltas);
        foreach (CellRun run in runs)
        {
            for (int i = 0; i < run.Length; i++)
            {
                double occupancy = occupancyDeltas[run.FirstCell + i];
                int frame = run.StartFrame + i;
                if (Math.Abs(occupancy) > MinOccupancy && !Contains(skippedFrames, frame))
                {
                    occupancies.Add(new Occupancy(frameOffset + frame, run.State, (float)occupancy));
                }
            }
        }
    }

    private static void PrefixSumInPlace(Span<double> values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            values[i] += values[i - 1];
        }
    }

    private static bool Contains((int Start, int End)[] frameRanges, int frame)
    {
        foreach ((int start, int end) in frameRanges)
        {
            if (frame >= start && frame < end)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Consecutive cells that hold one state at consecutive frames.</summary>
    private readonly record struct CellRun(int State, int StartFrame, int Length, int FirstCell);
}
