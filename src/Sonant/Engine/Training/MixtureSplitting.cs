using Sonant.Gaussians;

namespace Sonant.Training;

/// <summary>Mixing up: grows mixtures by splitting their heaviest components in two.</summary>
internal static class MixtureSplitting
{
    // A state's share of the components is proportional to this power of its occupancy.
    private const double AllocationPower = 0.3;
    private const double MinFramesPerComponent = 20;

    // The two halves of a split move this many standard deviations from the old mean, in each dimension.
    private const float PerturbFactor = 0.2f;

    /// <summary>
    /// Grows the mixtures towards a total of <paramref name="targetCount"/> components, as far as each state's frames allow.
    /// </summary>
    public static Gaussian[][] Grow(Gaussian[][] mixtures, IReadOnlyList<double> stateOccupancies, int targetCount, Random random)
    {
        int[] sizes = AllocateComponents(mixtures, stateOccupancies, targetCount);
        return [.. mixtures.Select((mixture, state) => Split(mixture, sizes[state], random))];
    }

    /// <summary>Grows one mixture to <paramref name="size"/> components.</summary>
    public static Gaussian[] Split(Gaussian[] mixture, int size, Random random)
    {
        List<Gaussian> components = [.. mixture];
        while (components.Count < size)
        {
            int heaviest = Enumerable.Range(0, components.Count).MaxBy(index => components[index].Weight);
            (Gaussian first, Gaussian second) = SplitInTwo(components[heaviest], random);
            components[heaviest] = first;
            components.Add(second);
        }

        return [.. components];
    }

    // Returns each state's new number of components. They are given one at a time to the state that is furthest below its share.
    private static int[] AllocateComponents(Gaussian[][] mixtures, IReadOnlyList<double> stateOccupancies, int targetCount)
    {
        int[] sizes = [.. mixtures.Select(mixture => mixture.Length)];
        PriorityQueue<int, (double SizeOverShare, int State)> candidates = new();
        void EnqueueIfItCanGrow(int state)
        {
            if (stateOccupancies[state] >= MinFramesPerComponent * (sizes[state] + 1))
            {
                candidates.Enqueue(state, (sizes[state] / Math.Pow(stateOccupancies[state], AllocationPower), state));
            }
        }

        for (int state = 0; state < sizes.Length; state++)
        {
            EnqueueIfItCanGrow(state);
        }

        for (int count = sizes.Sum(); count < targetCount && candidates.Count > 0; count++)
        {
            int state = candidates.Dequeue();
            sizes[state]++;
            EnqueueIfItCanGrow(state);
        }

        return sizes;
    }

    // The halves move in opposite directions, with a random sign in each dimension.
    private static (Gaussian First, Gaussian Second) SplitInTwo(Gaussian parent, Random random)
    {
        int dimension = parent.Mean.Length;
        Gaussian first = parent with { Weight = parent.Weight / 2, Mean = new float[dimension] };
        Gaussian second = first with { Mean = new float[dimension] };
        for (int i = 0; i < dimension; i++)
        {
            float deviations = random.Next(2) == 0 ? PerturbFactor : -PerturbFactor;
            float shift = deviations * MathF.Sqrt(parent.Variance[i]);
            first.Mean[i] = parent.Mean[i] + shift;
            second.Mean[i] = parent.Mean[i] - shift;
        }

        return (first, second);
    }
}
