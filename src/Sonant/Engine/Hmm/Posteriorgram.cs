using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>
/// Computes frame-by-frame posteriors from any scorer, with equal priors and no transitions. A column is a whole phone, or one
/// position of a phone, pooled over all its contexts. The filler has no column. Not thread-safe.
/// </summary>
internal sealed class Posteriorgram
{
    // Neighbouring frames are strongly correlated, so unscaled likelihoods give posteriors that are far too sharp.
    private const float AcousticScale = 0.3f;

    private readonly int[][] statesOfColumn;
    private readonly int[] scoredStates;
    private readonly IBlockScorer scorer;

    // Scores of one block of frames, with a row for each tied state, for each state of one column, and for each column.
    private readonly Panel stateScores;
    private readonly Panel memberScores;
    private readonly Panel columnScores;
    private readonly float[] unitWeights = [.. Enumerable.Repeat(1f, Panel.Width)];
    private readonly float[] logSums = new float[Panel.Width];

    /// <param name="hmms">The phones and their tied states.</param>
    /// <param name="scorer">Scores those states.</param>
    /// <param name="byState">True for a column for each position of each phone, false for a column for each phone.</param>
    public Posteriorgram(HmmSet hmms, IStateScorer scorer, bool byState)
    {
        statesOfColumn = [.. GroupStatesIntoColumns(hmms, byState)];
        scoredStates = [.. statesOfColumn.SelectMany(states => states).Distinct()];
        this.scorer = scorer.CreateBlockScorer();
        stateScores = new Panel(scorer.StateCount);
        columnScores = new Panel(statesOfColumn.Length);
        memberScores = new Panel(statesOfColumn.Max(states => states.Length));
    }

    public int ColumnCount => statesOfColumn.Length;

    /// <summary>The columns' names, such as <c>AA</c>, or by state <c>AA_1</c>.</summary>
    public static string[] ColumnNamesOf(HmmSet hmms, bool byState) =>
    [
        .. from phone in PhonesWithColumns(hmms)
           from position in Enumerable.Range(1, byState ? hmms.StatesPerPhone : 1)
           select byState ? FormattableString.Invariant($"{hmms.Phones[phone]}_{position}") : hmms.Phones[phone],
    ];

    /// <summary>Fills a row of <see cref="ColumnCount"/> posteriors for each frame. Each row sums to 1.</summary>
    public void Compute(MatrixView features, Span<float> rows)
    {
        for (int firstFrame = 0; firstFrame < features.RowCount; firstFrame += Panel.Width)
        {
            int frameCount = Math.Min(Panel.Width, features.RowCount - firstFrame);
            ComputeBlock(features.RowRange(firstFrame, frameCount));
            for (int column = 0; column < ColumnCount; column++)
            {
                ReadOnlySpan<float> posteriors = columnScores[column][..frameCount];
                for (int frame = 0; frame < posteriors.Length; frame++)
                {
                    rows[((firstFrame + frame) * ColumnCount) + column] = posteriors[frame];
                }
            }
        }
    }

    private static IEnumerable<int> PhonesWithColumns(HmmSet hmms) =>
        Enumerable.Range(0, hmms.Phones.Count).Where(phone => phone != PhoneSet.Filler);

    private static IEnumerable<int[]> GroupStatesIntoColumns(HmmSet hmms, bool byState)
    {
        int positionsPerColumn = byState ? 1 : hmms.StatesPerPhone;
        foreach (int phone in PhonesWithColumns(hmms))
        {
            foreach (int[] positions in Enumerable.Range(0, hmms.StatesPerPhone).Chunk(positionsPerColumn))
            {
                yield return [.. positions.SelectMany(position => hmms.Tree.StatesAt(phone, position))];
            }
        }
    }

    // Leaves the block's posteriors in columnScores. A column's likelihood is the mean of its states' likelihoods.
    private void ComputeBlock(MatrixView frames)
    {
        scorer.Load(frames);
        scorer.Score(scoredStates, stateScores);
        for (int column = 0; column < ColumnCount; column++)
        {
            int[] members = statesOfColumn[column];
            for (int i = 0; i < members.Length; i++)
            {
                stateScores[members[i]].CopyTo(memberScores[i]);
            }

            LogDomain.LogSumExpColumns(memberScores.RowRange(0, members.Length), logSums);
            TensorPrimitives.Subtract(logSums, MathF.Log(members.Length), columnScores[column]);
        }

        TensorPrimitives.Multiply(columnScores.Values, AcousticScale, columnScores.Values);
        LogDomain.SoftMaxColumns(columnScores.Values, unitWeights, logSums);
    }
}
