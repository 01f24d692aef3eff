using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The score of passing from each label to each: a weighted bigram, plus learned corrections. As weights, those are one for each
/// pair, row by row, and then one for entering each label. Rows are padded to whole vectors. Not thread-safe.
/// </summary>
internal sealed class PhoneTransitions
{
    /// <summary>A score that nothing makes up for, but that is finite.</summary>
    public const float ImpossibleScore = -1e20f;

    private readonly Matrix bigram;

    /// <param name="bigram">A row for each label that is left, and a column for each that is entered.</param>
    public PhoneTransitions(Matrix bigram)
    {
        (this.bigram, Scores) = (bigram, new Matrix(bigram.RowCount, Simd.PaddedLength(bigram.RowCount)));
        Scores.Values.Fill(ImpossibleScore);
    }

    public int LabelCount => bigram.RowCount;

    public int WeightCount => WeightCountFor(LabelCount);

    public Matrix Scores { get; }

    public static int WeightCountFor(int labelCount) => labelCount * (labelCount + 1);

    /// <summary>Entering silence has none, since searches charge the same for every pause.</summary>
    public static float Correction(ReadOnlySpan<float> weights, int labelCount, int from, int to) =>
        to == PhoneLabels.Silence ? 0 : weights[(from * labelCount) + to] + EntryCorrection(weights, labelCount, to);

    public static float EntryCorrection(ReadOnlySpan<float> weights, int labelCount, int to) => weights[(labelCount * labelCount) + to];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadWeights(ReadOnlySpan<float> weights)
    {
        for (int from = 0; from < LabelCount; from++)
        {
            for (int to = 0; to < LabelCount; to++)
            {
                Scores[from, to] = bigram[from, to] + Correction(weights, LabelCount, from, to);
            }
        }
    }

    public void AddGradient(int from, int to, double gradient, Span<double> weightGradients)
    {
        if (to != PhoneLabels.Silence)
        {
            weightGradients[(from * LabelCount) + to] += gradient;
            weightGradients[(LabelCount * LabelCount) + to] += gradient;
        }
    }

    /// <summary>The sum of the transitions between the segments.</summary>
    public double ScoreOf(ReadOnlySpan<LabelledSegment> path)
    {
        double score = 0;
        for (int i = 1; i < path.Length; i++)
        {
            score += Scores[path[i - 1].Label, path[i].Label];
        }

        return score;
    }

    public void AddPathGradients(ReadOnlySpan<LabelledSegment> path, double gradient, Span<double> weightGradients)
    {
        for (int i = 1; i < path.Length; i++)
        {
            AddGradient(path[i - 1].Label, path[i].Label, gradient, weightGradients);
        }
    }
}
