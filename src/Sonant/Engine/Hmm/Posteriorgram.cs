using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>
/// Turns any scorer's states into posteriors, frame by frame. A column is one position of one phone, in all its contexts, or a
/// whole phone. The filler has none. Not thread-safe.
/// </summary>
internal sealed class Posteriorgram
{
    // Neighbouring frames say much the same, so likelihoods are far too sure of themselves.
    private const float AcousticScale = 0.3f;

    private readonly int[][] statesOfColumn;
    private readonly int[] states;
    private readonly IBlockScorer scorer;
    private readonly Panel scores, memberScores, columnScores;
    private readonly float[] ones = [.. Enumerable.Repeat(1f, Panel.Width)], totals = new float[Panel.Width];

    public Posteriorgram(HmmSet hmms, IStateScorer scorer, bool byState)
    {
        IEnumerable<int> positions = Enumerable.Range(0, hmms.StatesPerPhone);
        statesOfColumn =
        [
            .. PhonesOf(hmms).SelectMany(phone => positions.Chunk(byState ? 1 : hmms.StatesPerPhone)
                .Select(some => some.SelectMany(position => hmms.Tree.StatesAt(phone, position)).ToArray())),
        ];
        (states, this.scorer) = ([.. statesOfColumn.SelectMany(each => each).Distinct()], scorer.CreateBlockScorer());
        (scores, columnScores) = (new Panel(scorer.StateCount), new Panel(statesOfColumn.Length));
        memberScores = new Panel(statesOfColumn.Max(each => each.Length));
    }

    public int ColumnCount => statesOfColumn.Length;

    public static string[] ColumnNamesOf(HmmSet hmms, bool byState) =>
    [
        .. from phone in PhonesOf(hmms)
           from position in Enumerable.Range(1, byState ? hmms.StatesPerPhone : 1)
           select byState ? FormattableString.Invariant($"{hmms.Phones[phone]}_{position}") : hmms.Phones[phone],
    ];

    /// <summary>Fills a row for each frame. Each sums to 1.</summary>
    public void Compute(MatrixView features, Span<float> rows)
    {
        for (int first = 0; first < features.RowCount; first += Panel.Width)
        {
            int count = Math.Min(Panel.Width, features.RowCount - first);
            ScoreBlock(features.RowRange(first, count));
            for (int column = 0; column < ColumnCount; column++)
            {
                ReadOnlySpan<float> posteriors = columnScores[column][..count];
                for (int frame = 0; frame < posteriors.Length; frame++)
                {
                    rows[((first + frame) * ColumnCount) + column] = posteriors[frame];
                }
            }
        }
    }

    private static IEnumerable<int> PhonesOf(HmmSet hmms) =>
        Enumerable.Range(0, hmms.Phones.Count).Where(phone => phone != PhoneSet.Filler);

    // A column's likelihood is the mean of its states'.
    private void ScoreBlock(MatrixView frames)
    {
        scorer.Load(frames);
        scorer.Score(states, scores);
        for (int column = 0; column < ColumnCount; column++)
        {
            int[] own = statesOfColumn[column];
            for (int i = 0; i < own.Length; i++)
            {
                scores[own[i]].CopyTo(memberScores[i]);
            }

            LogDomain.LogSumExpColumns(memberScores.RowRange(0, own.Length), totals);
            TensorPrimitives.Subtract(totals, MathF.Log(own.Length), columnScores[column]);
        }

        TensorPrimitives.Multiply(columnScores.Values, AcousticScale, columnScores.Values);
        LogDomain.SoftMaxColumns(columnScores.Values, ones, totals);
    }
}
