using System.Diagnostics;
using System.IO.Hashing;
using Sonant.IO;

namespace Sonant.Execution;

/// <summary>
/// The saved progress of a long computation, stage by stage. It holds a fingerprint of the inputs and of this build, and only
/// the same computation resumes from it.
/// </summary>
internal sealed class Checkpoint
{
    private const string FingerprintName = "fingerprint";

    private readonly string? path;
    private readonly TimeSpan interval;
    private readonly Dictionary<string, byte[]> stages = [];
    private readonly Stopwatch sinceSave = Stopwatch.StartNew();

    private Checkpoint(string? path, TimeSpan interval) => (this.path, this.interval) = (path, interval);

    /// <summary>Finds nothing and saves nothing.</summary>
    public static Checkpoint None { get; } = new(null, TimeSpan.Zero);

    /// <summary>
    /// A checkpoint of another computation, or a damaged one, is replaced with a warning. Any other file is refused.
    /// </summary>
    public static Checkpoint Open(string path, TimeSpan interval, ICollection<Problem> warnings, Action<Stream> writeInputs)
    {
        using var hashing = new HashingStream();
        hashing.Write(BuildInfo.Id.ToByteArray());
        writeInputs(hashing);
        var checkpoint = new Checkpoint(path, interval);
        AtomicFile.EnsureWritable(path);
        if (File.Exists(path) && checkpoint.Load(path, hashing.Hash) is { } cause)
        {
            checkpoint.stages.Clear();
            warnings.Add(
                Problem.Warning(path, $"{cause}, so training started afresh", "to resume, repeat the command unchanged"));
        }

        checkpoint.stages[FingerprintName] = hashing.Hash;
        return checkpoint;
    }

    public BinaryReader? FindStage(string stage) => stages.TryGetValue(stage, out byte[]? bytes) ? new(new MemoryStream(bytes)) : null;

    /// <summary>Runs the computation, and blames the file if a stage that it restores is malformed.</summary>
    public T Resume<T>(Func<T> compute)
    {
        bool isResuming = stages.Count > 1;
        try
        {
            return compute();
        }
        catch (Exception error) when (isResuming && error is InvalidDataException or IOException or FormatException)
        {
            string cause = $"the checkpoint is malformed ({error.Message.TrimEnd('.')})";
            throw new InputException(new Problem(path!, cause, "delete it, and train again"), error);
        }
    }

    /// <summary>Saves the state of a stage if a save is due. A stage's last state is also kept for later saves.</summary>
    public void SaveIfDue(string stage, Action<BinaryWriter> write, bool isLast = false)
    {
        bool due = sinceSave.Elapsed >= interval;
        if (path is null || !(due || isLast))
        {
            return;
        }

        stages[stage] = BinaryFields.Serialize(write);
        if (due)
        {
            AtomicFile.Write(path, stream => SectionFile.Checkpoint.Write(
                stream, stages.Select(each => (each.Key, (Action<BinaryWriter>)(writer => writer.Write(each.Value))))));
            sinceSave.Restart();
        }
    }

    // Returns why the file is of no use, or null.
    private string? Load(string file, byte[] fingerprint)
    {
        using Stream stream = InputFile.Open(file);
        if (stream.Length > 0 && !SectionFile.Checkpoint.HasSignature(stream))
        {
            throw new InputException(
                file, "this file exists and is not a checkpoint, so it is kept", "move it, or give -o another name");
        }

        try
        {
            stream.Position = 0;
            return SectionFile.Checkpoint.Read(stream, file, sections =>
            {
                foreach (string name in sections.Names.ToArray())
                {
                    stages[name] = sections.TakeBytes(name);
                }

                bool same = stages.TryGetValue(FingerprintName, out byte[]? stored) && stored.SequenceEqual(fingerprint);
                return same ? null : "the checkpoint is of other data, other options or another release";
            });
        }
        catch (InputException error)
        {
            return error.Problem.Cause;
        }
    }

    // A derived MemoryStream passes every write to the overload below.
    private sealed class HashingStream : MemoryStream
    {
        private readonly XxHash128 hash = new();

        public byte[] Hash => hash.GetCurrentHash();

        public override void Write(byte[] buffer, int offset, int count) => hash.Append(buffer.AsSpan(offset, count));

        public override void WriteByte(byte value) => hash.Append([value]);
    }
}
