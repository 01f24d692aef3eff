using MathNet.Numerics.Distributions;
using Sonant.Adaptation;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Tests.Support;

/// <summary>Small random inputs for property tests.</summary>
internal static class RandomModels
{
    public static float Normal(this Random random) => (float)MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    public static Matrix Matrix(this Random random, int rows, int columns, float spread = 1) =>
        new(rows, columns, [.. Enumerable.Range(0, rows * columns).Select(_ => spread * random.Normal())]);

    public static GaussianMixtures Mixtures(
        this Random random, int states, int mostComponents, int dimension, float spread = 1) => new(
    [
        .. Enumerable.Range(0, states).Select(
            _ => Dirichlet.Sample(random, [.. Enumerable.Repeat(5.0, random.Next(mostComponents) + 1)])
            .Select(weight => new Gaussian(
                (float)weight,
                [.. random.Matrix(1, dimension, spread).Values],
                [.. Enumerable.Range(0, dimension).Select(_ => 0.3f + random.NextSingle())]))
            .ToArray()),
    ]);

    /// <summary>An affine transform, with its offsets last.</summary>
    public static Matrix NearIdentity(this Random random, int dimension, float spread)
    {
        Matrix transform = random.Matrix(dimension, dimension + 1, spread);
        Enumerable.Range(0, dimension).ToList().ForEach(i => transform[i, i] += 1);
        return transform;
    }

    /// <summary>Frames drawn from each state in turn.</summary>
    public static LabelledFrames Speech(this Random random, GaussianMixtures model, int frames)
    {
        var features = new Matrix(frames, model.Dimension);
        for (int frame = 0; frame < frames; frame++)
        {
            ArraySegment<Gaussian> mixture = model[frame % model.StateCount];
            Gaussian source = mixture[Categorical.Sample(random, [.. mixture.Select(each => (double)each.Weight)])];
            for (int i = 0; i < model.Dimension; i++)
            {
                features[frame, i] = source.Mean[i] + (MathF.Sqrt(source.Variance[i]) * random.Normal());
            }
        }

        return new LabelledFrames(
            features, [.. Enumerable.Range(0, frames).Select(t => new Occupancy(t, t % model.StateCount, 1))]);
    }

    /// <summary>HMMs of the phones a, b, c, ... In context, each state of theirs is split by both neighbours.</summary>
    public static HmmSet Hmms(this Random random, int spokenPhones, int statesPerPhone, bool inContext)
    {
        var phones = new PhoneSet(Enumerable.Range('a', spokenPhones).Select(letter => $"{(char)letter}"));
        List<ContextQuestion> questions = [];
        int states = 0;
        bool[] Half() => [.. Enumerable.Range(0, Neighbour.CountFor(phones.Count)).Select(_ => random.Next(2) == 0)];
        int Root(int index)
        {
            if (!inContext || index / statesPerPhone < PhoneSet.FirstSpeechPhone)
            {
                return ~states++;
            }

            bool right = random.Next(2) == 0;
            questions.Add(new ContextQuestion(right, Half(), ~states++, questions.Count + 1));
            questions.Add(new ContextQuestion(!right, Half(), ~states++, ~states++));
            return questions.Count - 2;
        }

        int[] roots = [.. Enumerable.Range(0, phones.Count * statesPerPhone).Select(Root)];
        float[] loops = [.. Enumerable.Range(0, states).Select(_ => 0.2f + (0.6f * random.NextSingle()))];
        return new HmmSet(phones, new ContextTree(statesPerPhone, roots, [.. questions]), loops);
    }
}
