using Sonant.Discovery;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant;

/// <summary>A model of discovered units, and how it came about.</summary>
public sealed class DiscoveryResult
{
    internal DiscoveryResult(SpeechModel model, IReadOnlyList<Problem> problems, IReadOnlyList<SweepRecord> trace) =>
        (Model, Problems, Trace) = (model, problems, trace);

    /// <summary>Its phones are the units <c>u1</c>, <c>u2</c>, ..., the commonest first.</summary>
    public SpeechModel Model { get; }

    /// <summary>The utterances that were left out, and warnings, including the corpus's own.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    internal IReadOnlyList<SweepRecord> Trace { get; }

    /// <summary>Writes the units and the likelihood of each sweep as a table with a header, whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void SaveTrace(string path) => AtomicFile.WriteText(path, writer =>
    {
        writer.WriteLine("sweep\tunits\tcomponents\tlog_likelihood");
        foreach ((int index, SweepRecord sweep) in Trace.Index())
        {
            writer.WriteLine(Invariant($"{index + 1}\t{sweep.Units}\t{sweep.Components}\t{sweep.LogLikelihood:0.0000}"));
        }
    });
}
