using System.Diagnostics;
using System.IO.Hashing;
using Sonant.IO;

namespace Sonant.Execution;

/// <summary>
/// A file that holds the saved state of each named stage of a long computation, such as training. The file carries a fingerprint
/// of the inputs and of this build, so that only the same computation resumes from it.
/// </summary>
internal sealed class Checkpoint
{
    private const string FingerprintName = "fingerprint";

    private readonly string? path;
    private readonly TimeSpan interval;

    // The file's sections by name: the serialised state of each stage, and the fingerprint.
    private readonly Dictionary<string, byte[]> stages = [];
    private readonly Stopwatch sinceSave = Stopwatch.StartNew();

    private Checkpoint(string? path, TimeSpan interval)
    {
        this.path = path;
        this.interval = interval;
    }

    /// <summary>A checkpoint without a file, which finds no stage and saves nothing.</summary>
    public static Checkpoint None { get; } = new(null, TimeSpan.Zero);

    /// <summary>Opens the checkpoint of a computation, and loads any stages that an earlier run of it saved.</summary>
    /// <param name="path">The checkpoint file, which need not exist yet.</param>
    /// <param name="interval">The minimum time between saves.</param>
    /// <param name="warnings">Gets a warning if the file is damaged or of another computation. Such a file is replaced.</param>
    /// <param name="writeInputs">Writes everything that identifies the computation, to be hashed into the fingerprint.</param>
    /// <exception cref="InputException">The path cannot be written, or holds a file that is not a checkpoint.</exception>
    public static Checkpoint Open(string path, TimeSpan interval, ICollection<Problem> warnings, Action<Stream> writeInputs)
    {
        byte[] fingerprint = ComputeFingerprint(writeInputs);
        var checkpoint = new Checkpoint(path, interval);
        AtomicFile.EnsureWritable(path);
        if (File.Exists(path) && checkpoint.Load(path, fingerprint) is { } cause)
        {
            checkpoint.stages.Clear();
            warnings.Add(
                Problem.Warning(path, $"{cause}, so training started afresh", "to resume, repeat the command unchanged"));
        }

        checkpoint.stages[FingerprintName] = fingerprint;
        return checkpoint;
    }

    /// <summary>Returns a reader of the stage's saved state, or null if none was saved.</summary>
    public BinaryReader? FindStage(string stage) =>
        stages.TryGetValue(stage, out byte[]? state) ? new BinaryReader(new MemoryStream(state)) : null;

    /// <summary>
    /// Runs the computation. If it fails to parse a stage that it restores, the error names the checkpoint file.
    /// </summary>
    public T Resume<T>(Func<T> compute)
    {
        bool isResuming = stages.Keys.Any(name => name != FingerprintName);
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

    /// <summary>
    /// Saves the state of a stage if the interval has passed since the last save. A stage's final state
    /// (<paramref name="isLast"/>) is kept in memory even when no save is due, so that later saves include it.
    /// </summary>
    public void SaveIfDue(string stage, Action<BinaryWriter> write, bool isLast = false)
    {
        bool isDue = sinceSave.Elapsed >= interval;
        if (path is null || !(isDue || isLast))
        {
            return;
        }

        stages[stage] = BinaryFields.Serialize(write);
        if (isDue)
        {
            AtomicFile.Write(path, WriteStages);
            sinceSave.Restart();
        }
    }

    private static byte[] ComputeFingerprint(Action<Stream> writeInputs)
    {
        using var hashing = new HashingStream();
        hashing.Write(BuildInfo.Id.ToByteArray());
        writeInputs(hashing);
        return hashing.Hash;
    }

    private void WriteStages(Stream stream)
    {
        List<(string Name, Action<BinaryWriter> Write)> sections = [];
        foreach ((string name, byte[] state) in stages)
        {
            sections.Add((name, writer => writer.Write(state)));
        }

        SectionFile.Checkpoint.Write(stream, sections);
    }

    // Loads the file's stages. Returns null if they can be resumed from, or else the reason why not.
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

                bool matches = stages.TryGetValue(FingerprintName, out byte[]? stored) && stored.SequenceEqual(fingerprint);
                return matches ? null : "the checkpoint is of other data, other options or another release";
            });
        }
        catch (InputException error)
        {
            return error.Problem.Cause;
        }
    }

    // Hashes what is written and stores nothing. A derived MemoryStream passes every write to the two overloads below.
    private sealed class HashingStream : MemoryStream
    {
        private readonly XxHash128 hash = new();

        public byte[] Hash => hash.GetCurrentHash();

        public override void Write(byte[] buffer, int offset, int count) => hash.Append(buffer.AsSpan(offset, count));

        public override void WriteByte(byte value) => hash.Append([value]);
    }
}
