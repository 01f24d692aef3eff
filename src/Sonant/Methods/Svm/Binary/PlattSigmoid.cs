namespace Sonant.Svm;

/// <summary>Platt's map from a decision f to the probability of the positive class, 1 / (1 + exp(slope × f + offset)).</summary>
internal readonly record struct PlattSigmoid(float Slope, float Offset)
{
    private const int MaxIterations = 100;

    /// <summary>The log-odds against the positive class.</summary>
    public float LogOddsAgainst(float decision) => (Slope * decision) + Offset;

    /// <summary>
    /// By Newton's method with a line search (Lin, Lin and Weng 2007). The decisions should be on vectors that the machine has
    /// not seen. If they are worse than chance, the result gives the classes' shares whatever the decision.
    /// </summary>
    public static PlattSigmoid Fit(float[] positive, float[] negative)
    {
        // Targets short of 0 and 1 keep the slope finite for classes that never overlap.
        (float[] Decisions, double Target)[] classes =
            [(positive, (positive.Length + 1.0) / (positive.Length + 2)), (negative, 1.0 / (negative.Length + 2))];
        double prior = Math.Log((negative.Length + 1.0) / (positive.Length + 1));
        NewtonIterate best = Evaluate(classes, 0, prior);
        for (int step = 0; step < MaxIterations && best.Decrement > 1e-7 && LineSearch(classes, best) is { } better; step++)
        {
            best = better;
        }

        return best.Slope < 0 ? new PlattSigmoid((float)best.Slope, (float)best.Offset) : new PlattSigmoid(0, (float)prior);
    }

    private static NewtonIterate? LineSearch((float[], double)[] classes, NewtonIterate from)
    {
        for (double length = 1; length > 1e-10; length /= 2)
        {
            NewtonIterate next = Evaluate(classes, from.Slope + (length * from.SlopeStep), from.Offset + (length * from.OffsetStep));
            if (next.Loss < from.Loss - (1e-4 * length * from.Decrement))
            {
                return next;
            }
        }

        return null;
    }

    private static NewtonIterate Evaluate((float[], double)[] classes, double slope, double offset)
    {
        double loss = 0, bySlope = 0, byOffset = 0, slopes = 1e-9, mixed = 0, offsets = 1e-9;
        foreach ((float[] decisions, double target) in classes)
        {
            foreach (double decision in decisions)
            {
                double against = (slope * decision) + offset, lesser = Math.Exp(-Math.Abs(against));
                double probability = (against > 0 ? lesser : 1) / (1 + lesser), spread = probability * (1 - probability);
                loss += ((against > 0 ? target : target - 1) * against) + Math.Log(1 + lesser);
                (bySlope, byOffset) = (bySlope + (decision * (target - probability)), byOffset + target - probability);
                slopes += decision * decision * spread;
                (mixed, offsets) = (mixed + (decision * spread), offsets + spread);
            }
        }

        double determinant = (slopes * offsets) - (mixed * mixed);
        double slopeStep = ((mixed * byOffset) - (offsets * bySlope)) / determinant;
        double offsetStep = ((mixed * bySlope) - (slopes * byOffset)) / determinant;
        return new NewtonIterate(slope, offset, loss, slopeStep, offsetStep, -((bySlope * slopeStep) + (byOffset * offsetStep)));
    }

    // A point, its cross-entropy, the Newton step from it, and the fall that the gradient promises along that step.
    private readonly record struct NewtonIterate(
        double Slope, double Offset, double Loss, double SlopeStep, double OffsetStep, double Decrement);
}
