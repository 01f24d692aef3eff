using Sonant.Evaluation;

namespace Sonant.Benchmarks;

/// <summary>The errors of one recognition of a test set. It formats as its error rate, followed by any frame error.</summary>
/// <param name="Errors">The word or phone errors of each utterance.</param>
/// <param name="FrameErrorRate">The percentage of wrong frames, if phones were scored against phone times.</param>
internal sealed record TestResult(ErrorScore Errors, double? FrameErrorRate = null) : IFormattable
{
    /// <summary>The time and memory of the recognition, if it ran as a command.</summary>
    public JobCost Cost { get; init; }

    /// <summary>The word or phone error, in percent.</summary>
    public double ErrorRate => Errors.ErrorRate;

    /// <summary>Formats the relative change in errors from a baseline on the same set, with its 95% interval.</summary>
    public string ChangeFrom(TestResult baseline) => Bootstrap.Compare(Errors, baseline.Errors).RelativeChange switch
    {
        (double change, double low, double high) => $"{Signed(change)}% ({Signed(low)} to {Signed(high)})",
        (double change, _, _) => $"{Signed(change)}%",
        null => "",
    };

    public string ToString(string? format, IFormatProvider? formatProvider)
    {
        string Format(double rate) => rate.ToString(format ?? "0.0", formatProvider);

        return FrameErrorRate is { } frames ? $"{Format(ErrorRate)} (frames {Format(frames)})" : Format(ErrorRate);
    }

    private static string Signed(double percent) => $"{percent:+0.0;-0.0;0.0}";
}
