using Sonant.Gaussians;

namespace Sonant.Training;

/// <summary>Grows mixtures by splitting their heaviest components.</summary>
internal static class MixtureSplitting
{
    // A state's share of the components grows as this power of its frames.
    private const double AllocationPower = 0.3;
    private const double MinFramesPerComponent = 20;

    // In standard deviations.
    private const float PerturbFactor = 0.2f;

    /// <summary>Grows the mixtures towards <paramref name="targetCount"/> components, as far as each state's frames allow.</summary>
    public static Gaussian[][] Grow(Gaussian[][] mixtures, IReadOnlyList<double> stateOccupancies, int targetCount, Random random)
    {
        int[] sizes = [.. mixtures.Select(mixture => mixture.Length)];
        PriorityQueue<int, (double, int)> neediest = new();
        void Offer(int state)
        {
            if (stateOccupancies[state] >= MinFramesPerComponent * (sizes[state] + 1))
            {
                neediest.Enqueue(state, (sizes[state] / Math.Pow(stateOccupancies[state], AllocationPower), state));
            }
        }

        for (int state = 0; state < sizes.Length; state++)
        {
            Offer(state);
        }

        for (int count = sizes.Sum(); count < targetCount && neediest.TryDequeue(out int state, out _); count++)
        {
            sizes[state]++;
            Offer(state);
        }

        return [.. mixtures.Select((mixture, state) => Split(mixture, sizes[state], random))];
    }

    /// <summary>Grows one mixture to <paramref name="size"/>.</summary>
    public static Gaussian[] Split(Gaussian[] mixture, int size, Random random)
    {
        List<Gaussian> components = [.. mixture];
        while (components.Count < size)
        {
            int heaviest = Enumerable.Range(0, components.Count).MaxBy(index => components[index].Weight);
            Gaussian parent = components[heaviest];
            float[] step = [.. parent.Variance.Select(variance =>
                (random.Next(2) == 0 ? PerturbFactor : -PerturbFactor) * MathF.Sqrt(variance))];
            Gaussian Child(float sign) =>
                new(parent.Weight / 2, [.. parent.Mean.Select((mean, i) => mean + (sign * step[i]))], parent.Variance);
            components[heaviest] = Child(1);
            components.Add(Child(-1));
        }

        return [.. components];
    }
}
