using System.IO.Hashing;
using System.Text;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;

namespace Sonant.Cli.Cluster;

/// <summary>
/// A command's work on a corpus, in three steps: process each shard, merge the results, and print or save them.
/// </summary>
/// <typeparam name="TResult">The result of a shard or of the whole corpus. A task hands it back as JSON.</typeparam>
/// <param name="Corpus">The whole corpus.</param>
internal sealed record ShardedJob<TResult>(Corpus Corpus)
{
    public required Func<CorpusShard, IProgress<ProgressReport>?, TResult> Process { get; init; }

    /// <summary>Combines the shards' results. It is not called when the corpus is processed whole, without a cluster.</summary>
    public required Func<TResult[], TResult> Merge { get; init; }

    /// <summary>Prints or saves the result of the whole corpus.</summary>
    public required Action<TResult> Finish { get; init; }

    /// <summary>The files that the job reads, other than the corpus's recordings and those that its path options name.</summary>
    public IEnumerable<string> OtherInputs { get; init; } = [];

    /// <summary>
    /// Hashes the utterances, and the size and time of every input file. The result of a shard that an earlier run finished is
    /// used only while this fingerprint is the same.
    /// </summary>
    /// <param name="namedInputs">The inputs that the command's path options name.</param>
    public ulong Fingerprint(IEnumerable<string> namedInputs)
    {
        var hash = new XxHash64();
        void Add(FormattableString line) => hash.Append(Encoding.UTF8.GetBytes(FormattableString.Invariant(line)));

        IEnumerable<string> recordings = Corpus.Utterances.Select(utterance => utterance.Recording.Name);
        foreach (string path in recordings.Concat(namedInputs).Concat(OtherInputs).Distinct().Where(File.Exists))
        {
            FileInfo file = InputFile.ResolveLink(path);
            Add($"{path} {file.Length} {file.LastWriteTimeUtc.Ticks}\n");
        }

        foreach (Utterance utterance in Corpus.Utterances)
        {
            string recording = utterance.Recording.Name;
            Add($"{utterance.Id} {utterance.Speaker} {recording} {utterance.Start} {utterance.End} {utterance.Text}\n");
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
