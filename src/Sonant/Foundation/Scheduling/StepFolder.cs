using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Sonant.IO;

namespace Sonant.Scheduling;

/// <summary>Does one task of a step: reads what all of them share and what is its own, and writes its result.</summary>
internal delegate void ShardWork(BinaryReader shared, BinaryReader own, BinaryWriter result);

/// <summary>
/// The files of one step. Each is written whole or not at all and has a checksum, and a result names the inputs that it came
/// from.
/// </summary>
internal sealed class StepFolder
{
    private const string ContentsSection = "contents", FingerprintSection = "stamp", ResultExtension = ".result";

    private readonly UInt128 sharedHash;

    private StepFolder(string path, byte[] shared) =>
        (Path, SharedInput, sharedHash) = (path, shared, XxHash128.HashToUInt128(shared));

    public string Path { get; }

    /// <summary>The same in every run of this step in this folder, and in no other.</summary>
    public string JobName => $"sonant-{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(Path)):x16}";

    /// <summary>The tasks whose results were of no use.</summary>
    public HashSet<int> RejectedTasks { get; } = [];

    private byte[] SharedInput { get; }

    /// <summary>Makes the folder, or takes over the one that an earlier run of the same step left.</summary>
    public static StepFolder Create(string parent, Action<BinaryWriter> writeShared)
    {
        byte[] shared = BinaryFields.Serialize(writeShared);
        var step = new StepFolder(System.IO.Path.Combine(parent, $"step-{XxHash64.HashToUInt64(shared):x16}"), shared);
        Save(step.PathOf("shared"), BuildInfo.Id.ToByteArray(), shared);
        return step;
    }

    /// <exception cref="InputException">It is not a step, is damaged, or is another build's.</exception>
    public static StepFolder Open(string path)
    {
        string file = System.IO.Path.Combine(path, "shared");
        (byte[] build, byte[] shared) = File.Exists(file)
            ? Load(file)
            : throw new InputException(
                path,
                "this is not the folder of a step, or the step is over",
                "give the folder that --cluster names, on a shared disk");
        return build.SequenceEqual(BuildInfo.Id.ToByteArray())
            ? new StepFolder(System.IO.Path.GetFullPath(path), shared)
            : throw new InputException(path, "another build of Sonant made this step", "run the same sonant on every node");
    }

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    public string LogPathOf(int task) => PathOf(task, ".log");

    /// <summary>Returns the stamp that the task's result must bear.</summary>
    public byte[] WriteTask(int task, Action<BinaryWriter> write)
    {
        byte[] own = BinaryFields.Serialize(write), stamp = FingerprintOf(task, own);
        Save(PathOf(task, ".task"), stamp, own);
        return stamp;
    }

    /// <summary>
    /// The numbers of the tasks that have a result, good or bad. Listing a folder also refreshes a network disk's view.
    /// </summary>
    public HashSet<int> FinishedTasks() => TasksWithFile(ResultExtension);

    public IEnumerable<int> UnfinishedTasks() => TasksWithFile(".task").Except(FinishedTasks()).Order();

    /// <summary>The result; or else why it is of no use, and then it is deleted.</summary>
    public (BinaryReader? Result, string Fault) TakeResult(int task, byte[] fingerprint)
    {
        string fault = "its result is of another task";
        try
        {
            if (Load(PathOf(task, ResultExtension)) is var (borne, contents) && borne.SequenceEqual(fingerprint))
            {
                return (new BinaryReader(new MemoryStream(contents)), "");
            }
        }
        catch (InputException error)
        {
            fault = error.Problem.Cause;
        }

        File.Delete(PathOf(task, ResultExtension));
        RejectedTasks.Add(task);
        return (null, fault);
    }

    /// <summary>What <c>sonant shard</c> does.</summary>
    public void RunTask(int task, ShardWork work)
    {
        string file = PathOf(task, ".task");
        (byte[] stamp, byte[] own) = Load(file);
        if (!stamp.SequenceEqual(FingerprintOf(task, own)))
        {
            throw new InputException(
                file, "the task belongs to another step or number", "repeat the command that made the folder");
        }

        using BinaryReader shared = new(new MemoryStream(SharedInput)), mine = new(new MemoryStream(own));
        byte[] result = BinaryFields.Serialize(writer => work(shared, mine, writer));

        // A task that outlives its step must not bring the folder back.
        if (File.Exists(file))
        {
            Save(PathOf(task, ResultExtension), stamp, result);
        }
    }

    public void Remove() => WorkFolder.IgnoreFileErrors(() => Directory.Delete(Path, recursive: true));

    private static void Save(string path, byte[] fingerprint, byte[] contents) => AtomicFile.Write(
        path,
        stream => SectionFile.Shard.Write(
            stream, [(FingerprintSection, writer => writer.Write(fingerprint)), (ContentsSection, writer => writer.Write(contents))]));

    private static (byte[] Stamp, byte[] Contents) Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return SectionFile.Shard.Read(stream, path, sections => (sections.TakeBytes(FingerprintSection), sections.TakeBytes(ContentsSection)));
    }

    private string PathOf(int task, string extension) => PathOf(task.ToString(CultureInfo.InvariantCulture) + extension);

    private byte[] FingerprintOf(int task, byte[] taskInput) => BinaryFields.Serialize(writer =>
        writer.WriteArray<UInt128>([sharedHash, (uint)task, XxHash128.HashToUInt128(taskInput)]));

    private HashSet<int> TasksWithFile(string extension) =>
    [
        .. from file in Directory.GetFiles(Path, "*" + extension)
           let name = System.IO.Path.GetFileNameWithoutExtension(file)
           where name.Length is > 0 and < 9 && name.All(char.IsAsciiDigit)
           select int.Parse(name, CultureInfo.InvariantCulture),
    ];
}
