using Sonant.Discovery;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant;

/// <summary>The outcome of running a <see cref="Discoverer"/>: a model of the discovered units, and any problems.</summary>
public sealed class DiscoveryResult
{
    internal DiscoveryResult(SpeechModel model, IReadOnlyList<Problem> problems, IReadOnlyList<SweepRecord> trace)
    {
        Model = model;
        Problems = problems;
        Trace = trace;
    }

    /// <summary>The model, whose phones are the units <c>u1</c>, <c>u2</c> and so on, from the commonest to the rarest.</summary>
    public SpeechModel Model { get; }

    /// <inheritdoc cref="CorpusResult.Problems"/>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>The size and the log-likelihood of the model at each of the sampler's sweeps.</summary>
    internal IReadOnlyList<SweepRecord> Trace { get; }

    /// <summary>
    /// Writes each sweep's numbers of units and Gaussians and its log-likelihood as a tab-separated table with a header, which
    /// <see cref="HtmlReport.AddTrace"/> can draw. An existing file is replaced whole or not at all.
    /// </summary>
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
