using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Margin;

/// <summary>
/// The score of passing from each label to each: a weighted bigram, plus learned corrections. As weights, those are one for each
/// pair, row by row, and then one for entering each label. Rows are padded to whole vectors. Not thread-safe.
/// </summary>
internal sealed class PhoneTransitions
{
    /// <summary>A score that nothing makes up for, but that is finite.</summary>
    public const float Never = -1e20f;

    private readonly Matrix bigram;

    /// <param name="bigram">A row for each label that is left, and a column for each that is entered.</param>
    public PhoneTransitions(Matrix bigram)
    {
        (this.bigram, Scores) = (bigram, new Matrix(bigram.Rows, Lanes.Padded(bigram.Rows)));
        Scores.Values.Fill(Never);
    }

    public int Labels => bigram.Rows;

    public int WeightCount => WeightCountFor(Labels);

    public Matrix Scores { get; }

    public static int WeightCountFor(int labels) => labels * (labels + 1);

    /// <summary>Entering silence has none, since searches charge the same for every pause.</summary>
    public static float Correction(ReadOnlySpan<float> weights, int labels, int from, int to) =>
        to == PhoneLabels.Silence ? 0 : weights[(from * labels) + to] + EntryCorrection(weights, labels, to);

    public static float EntryCorrection(ReadOnlySpan<float> weights, int labels, int to) => weights[(labels * labels) + to];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<float> weights)
    {
        for (int from = 0; from < Labels; from++)
        {
            for (int to = 0; to < Labels; to++)
            {
                Scores[from, to] = bigram[from, to] + Correction(weights, Labels, from, to);
            }
        }
    }

    public void AddSlope(int from, int to, double slope, Span<double> weightSlopes)
    {
        if (to != PhoneLabels.Silence)
        {
            weightSlopes[(from * Labels) + to] += slope;
            weightSlopes[(Labels * Labels) + to] += slope;
        }
    }

    /// <summary>The sum of the transitions between the segments.</summary>
    public double ScoreOf(ReadOnlySpan<Segment> path)
    {
        double score = 0;
        for (int i = 1; i < path.Length; i++)
        {
            score += Scores[path[i - 1].Label, path[i].Label];
        }

        return score;
    }

    public void AddSlopes(ReadOnlySpan<Segment> path, double slope, Span<double> weightSlopes)
    {
        for (int i = 1; i < path.Length; i++)
        {
            AddSlope(path[i - 1].Label, path[i].Label, slope, weightSlopes);
        }
    }
}
