using System.CommandLine;
using System.CommandLine.Parsing;
using System.IO.Hashing;
using System.Text;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Scheduling;

namespace Sonant.Cli.Commands;

/// <summary>The part of a corpus that one task has.</summary>
internal readonly record struct Share(int Index, int Count)
{
    public static Share Whole => new(0, 1);

    public Corpus Of(Corpus corpus) => Count == 1 ? corpus : corpus.Partition(Count)[Index];
}

/// <summary>A corpus, what is to be done with any share of it, and what then becomes of the findings.</summary>
internal sealed record CorpusJob(Corpus Corpus, Func<Share, IProgress<ProgressReport>?, Findings> Process)
{
    /// <summary>Makes of the shares' findings those of the whole.</summary>
    public required Func<Findings[], Findings> Merge { get; init; }

    public required Action<Findings> Finish { get; init; }

    /// <summary>Files that the command reads and that its line does not name.</summary>
    public IEnumerable<string> OtherInputs { get; init; } = [];
}

/// <summary>
/// A command whose work divides by speaker. On a cluster each task reads the same command line, and does its share.
/// </summary>
internal abstract class CorpusCommand(string name, string description) : SonantCommand(name, description)
{
    /// <summary>What such a step's shared part begins with.</summary>
    public const string Kind = "command";

    protected ClusterInput Cluster { get; } = new();

    /// <summary>A task's end, once <see cref="Kind"/> has been read.</summary>
    public static void Work(BinaryReader shared, BinaryReader own, BinaryWriter result, int threads, Terminal terminal)
    {
        Environment.CurrentDirectory = shared.ReadString();
        string[] words = shared.ReadList(shared.ReadString);
        ParseResult parsed = Program.Parse([words[0], "--threads", $"{threads}", .. words[1..]]);
        if (parsed is not { Errors.Count: 0, CommandResult.Command: CorpusCommand command })
        {
            throw new InputException(
                "the step", $"its command is not understood here ({string.Join(' ', words)})", "check its paths");
        }

        CorpusJob job = command.Prepare(parsed, terminal);
        if (StampOf(job, parsed) != shared.ReadUInt64())
        {
            throw new InputException("the inputs", "they have changed since the step began", "repeat the command");
        }

        job.Process(new Share(own.ReadInt32(), shared.ReadInt32()), null).Write(result);
    }

    protected sealed override void Run(ParseResult parsed, Terminal terminal)
    {
        bool isRemote = Cluster.Check(parsed);
        CorpusJob job = Prepare(parsed, terminal);
        if (!isRemote)
        {
            job.Finish(terminal.ShowProgress(progress => job.Process(Share.Whole, progress)));
            return;
        }

        terminal.Report(job.Corpus.Problems);
        Cluster.Run(parsed, terminal, jobs =>
        {
            job.Finish(job.Merge(terminal.ShowProgress(progress => Distribute(parsed, job, jobs, progress))));
            return 0;
        });
    }

    /// <summary>Checks and loads everything, so that what is wrong is said before any task is started.</summary>
    protected abstract CorpusJob Prepare(ParseResult parsed, Terminal terminal);

    // Changes when an input does, so that a share which an earlier run finished is used only while it holds.
    private static ulong StampOf(CorpusJob job, ParseResult parsed)
    {
        var hash = new XxHash64();
        void Add(FormattableString text) => hash.Append(Encoding.UTF8.GetBytes(FormattableString.Invariant(text)));
        IEnumerable<string> named =
            from option in parsed.CommandResult.Children.OfType<OptionResult>()
            where option.Option.Name is "--model" or "--lexicon" or "--g2p" or "--lm" or "--phrases"
            from token in option.Tokens
            select token.Value;
        IEnumerable<string> recordings = job.Corpus.Utterances.Select(each => each.Recording.Name);
        foreach (string path in recordings.Concat(named).Concat(job.OtherInputs).Distinct().Where(File.Exists))
        {
            FileInfo file = InputFile.ResolveLink(path);
            Add($"{path} {file.Length} {file.LastWriteTimeUtc.Ticks}\n");
        }

        foreach (Utterance each in job.Corpus.Utterances)
        {
            Add($"{each.Id} {each.Speaker} {each.Recording.Name} {each.Start} {each.End} {each.Text}\n");
        }

        return hash.GetCurrentHashAsUInt64();
    }

    private Findings[] Distribute(ParseResult parsed, CorpusJob job, JobArrayRunner jobs, IProgress<ProgressReport>? progress)
    {
        (var shares, var meter) = (new Findings[job.Corpus.Partition(jobs.MaxTasks).Length], new ProgressTracker(progress));
        meter.BeginStage("Waiting for the tasks", shares.Length);
        jobs.Run(
            shared =>
            {
                shared.Write(Kind);
                Cluster.Write(shared, parsed);
                shared.Write(StampOf(job, parsed));
                shared.Write(shares.Length);
            },
            shares.Length,
            (task, own) => own.Write(task),
            (task, result) =>
            {
                shares[task] = Findings.Read(result);
                meter.Advance(1);
            });
        return shares;
    }
}
