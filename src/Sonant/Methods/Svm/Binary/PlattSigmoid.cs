namespace Sonant.Svm;

/// <summary>
/// Platt scaling, which maps an SVM's decision value f to the probability of the positive class, 1 / (1 + exp(Slope × f +
/// Offset)) (Bolaños 2008, eq. 2.20).
/// </summary>
internal readonly record struct PlattSigmoid(float Slope, float Offset)
{
    // Newton's method stops after so many iterations, or when its step promises to lower the loss by no more than this.
    private const int MaxIterations = 100;
    private const double MinDecrement = 1e-7;

    // The line search accepts a step that achieves this fraction of the promised decrease (the Armijo condition).
    private const double SufficientDecrease = 1e-4;
    private const double MinStepLength = 1e-10;

    // The Hessian's diagonal starts at this value, which keeps it invertible.
    private const double HessianRidge = 1e-9;

    /// <summary>The natural log of P(negative class) / P(positive class).</summary>
    public float LogOddsAgainst(float decision) => (Slope * decision) + Offset;

    /// <summary>
    /// Minimises the cross-entropy by Newton's method with a line search (Lin, Lin and Weng 2007). The decision values should
    /// come from points that the SVM was not trained on. If they are worse than chance, the sigmoid is flat at the class prior.
    /// </summary>
    public static PlattSigmoid Fit(float[] positive, float[] negative)
    {
        // Target probabilities short of 1 and 0 keep the slope finite for classes that never overlap.
        ClassDecisions[] classes =
        [
            new(positive, Target: (positive.Length + 1.0) / (positive.Length + 2)),
            new(negative, Target: 1.0 / (negative.Length + 2)),
        ];
        double priorLogOdds = Math.Log((negative.Length + 1.0) / (positive.Length + 1));
        NewtonIterate best = Evaluate(classes, slope: 0, priorLogOdds);
        for (int iteration = 0; iteration < MaxIterations && best.Decrement > MinDecrement; iteration++)
        {
            if (LineSearch(classes, best) is not { } better)
            {
                break;
            }

            best = better;
        }

        bool beatsChance = best.Slope < 0;
        return beatsChance ? new PlattSigmoid((float)best.Slope, (float)best.Offset) : new PlattSigmoid(0, (float)priorLogOdds);
    }

    // Halves the Newton step until it lowers the loss enough. Returns null if no length does.
    private static NewtonIterate? LineSearch(ClassDecisions[] classes, NewtonIterate start)
    {
        for (double length = 1; length > MinStepLength; length /= 2)
        {
            double slope = start.Slope + (length * start.SlopeStep);
            double offset = start.Offset + (length * start.OffsetStep);
            NewtonIterate next = Evaluate(classes, slope, offset);
            if (next.Loss < start.Loss - (SufficientDecrease * length * start.Decrement))
            {
                return next;
            }
        }

        return null;
    }

    private static NewtonIterate Evaluate(ClassDecisions[] classes, double slope, double offset)
    {
        double loss = 0;
        double slopeGradient = 0, offsetGradient = 0;
        double slopeHessian = HessianRidge, offsetHessian = HessianRidge, mixedHessian = 0;
        foreach ((float[] decisions, double target) in classes)
        {
            foreach (double decision in decisions)
            {
                // The probability and the loss are written with exp(−|log-odds|), which cannot overflow.
                double logOddsAgainst = (slope * decision) + offset;
                double smallerOdds = Math.Exp(-Math.Abs(logOddsAgainst));
                double probability = (logOddsAgainst > 0 ? smallerOdds : 1) / (1 + smallerOdds);
                loss += ((logOddsAgainst > 0 ? target : target - 1) * logOddsAgainst) + Math.Log(1 + smallerOdds);

                slopeGradient += decision * (target - probability);
                offsetGradient = offsetGradient + target - probability;

                double variance = probability * (1 - probability);
                slopeHessian += decision * decision * variance;
                mixedHessian += decision * variance;
                offsetHessian += variance;
            }
        }

        double determinant = (slopeHessian * offsetHessian) - (mixedHessian * mixedHessian);
        double slopeStep = ((mixedHessian * offsetGradient) - (offsetHessian * slopeGradient)) / determinant;
        double offsetStep = ((mixedHessian * slopeGradient) - (slopeHessian * offsetGradient)) / determinant;
        double decrement = -((slopeGradient * slopeStep) + (offsetGradient * offsetStep));
        return new NewtonIterate(slope, offset, loss, slopeStep, offsetStep, decrement);
    }

    /// <summary>The decision values of one class's points, and the probability that the sigmoid should give them.</summary>
    private readonly record struct ClassDecisions(float[] Decisions, double Target);

    /// <summary>
    /// A sigmoid's parameters, their cross-entropy, the Newton step from them, and the decrease in cross-entropy that the
    /// gradient predicts for that step.
    /// </summary>
    private readonly record struct NewtonIterate(
        double Slope, double Offset, double Loss, double SlopeStep, double OffsetStep, double Decrement);
}
