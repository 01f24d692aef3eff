using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Sonant.IO;

namespace Sonant.Scheduling;

/// <summary>Does one task of a step: reads the input that all tasks share and the task's own, and writes the result.</summary>
internal delegate void ShardWork(BinaryReader sharedInput, BinaryReader taskInput, BinaryWriter result);

/// <summary>
/// The folder through which one parallel step exchanges data with its tasks. The file <c>shared</c> holds the input of all tasks,
/// and task N has <c>N.task</c> (its own input), <c>N.result</c> and <c>N.log</c>. Inputs and results are written atomically and
/// have checksums, and a result carries a fingerprint of the inputs that it was computed from.
/// </summary>
internal sealed class StepFolder
{
    private const string SharedFileName = "shared";
    private const string TaskExtension = ".task", ResultExtension = ".result", LogExtension = ".log";
    private const string ContentsSection = "contents", FingerprintSection = "stamp";
    private const int MaxTaskDigits = 8;

    private readonly byte[] sharedInput;
    private readonly UInt128 sharedHash;

    private StepFolder(string path, byte[] sharedInput)
    {
        Path = path;
        this.sharedInput = sharedInput;
        sharedHash = XxHash128.HashToUInt128(sharedInput);
    }

    public string Path { get; }

    /// <summary>The step's name for a scheduler. It is the same in every run of this step in this folder, and no other.</summary>
    public string JobName => $"sonant-{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(Path)):x16}";

    /// <summary>The tasks whose results <see cref="TakeResult"/> has rejected.</summary>
    public HashSet<int> RejectedTasks { get; } = [];

    /// <summary>
    /// Creates the folder and writes the shared input. The folder is named by a hash of that input, so a repeated run takes over
    /// the folder that an earlier run of the same step left.
    /// </summary>
    public static StepFolder Create(string parent, Action<BinaryWriter> writeShared)
    {
        byte[] sharedInput = BinaryFields.Serialize(writeShared);
        string path = System.IO.Path.Combine(parent, $"step-{XxHash64.HashToUInt64(sharedInput):x16}");
        var step = new StepFolder(path, sharedInput);
        Save(step.PathOf(SharedFileName), fingerprint: BuildInfo.Id.ToByteArray(), sharedInput);
        return step;
    }

    /// <summary>Opens an existing step's folder, in order to run its tasks.</summary>
    /// <exception cref="InputException">The folder is not a step's, is damaged, or was made by another build.</exception>
    public static StepFolder Open(string path)
    {
        string sharedPath = System.IO.Path.Combine(path, SharedFileName);
        if (!File.Exists(sharedPath))
        {
            throw new InputException(
                path,
                "this is not the folder of a step, or the step is over",
                "give the folder that --cluster names, on a shared disk");
        }

        (byte[] buildId, byte[] sharedInput) = Load(sharedPath);
        if (!buildId.SequenceEqual(BuildInfo.Id.ToByteArray()))
        {
            throw new InputException(path, "another build of Sonant made this step", "run the same sonant on every node");
        }

        return new StepFolder(System.IO.Path.GetFullPath(path), sharedInput);
    }

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    public string LogPathOf(int task) => PathOf(task, LogExtension);

    /// <summary>Writes a task's input, and returns the fingerprint that the task's result must carry.</summary>
    public byte[] WriteTask(int task, Action<BinaryWriter> write)
    {
        byte[] taskInput = BinaryFields.Serialize(write);
        byte[] fingerprint = FingerprintOf(task, taskInput);
        Save(PathOf(task, TaskExtension), fingerprint, taskInput);
        return fingerprint;
    }

    /// <summary>
    /// Lists the tasks that have a result file, valid or not. Listing the folder also refreshes a network disk's cached view.
    /// </summary>
    public HashSet<int> FinishedTasks() => TasksWithFile(ResultExtension);

    /// <summary>Lists the tasks that have an input but no result file, in ascending order.</summary>
    public IEnumerable<int> UnfinishedTasks() => TasksWithFile(TaskExtension).Except(FinishedTasks()).Order();

    /// <summary>
    /// Returns a reader of the task's result. A result that is damaged or has another fingerprint is deleted instead, and the
    /// cause is returned with a null reader.
    /// </summary>
    public (BinaryReader? Result, string FailureCause) TakeResult(int task, byte[] fingerprint)
    {
        string resultPath = PathOf(task, ResultExtension);
        string failureCause;
        try
        {
            (byte[] storedFingerprint, byte[] result) = Load(resultPath);
            if (storedFingerprint.SequenceEqual(fingerprint))
            {
                return (new BinaryReader(new MemoryStream(result)), "");
            }

            failureCause = "its result is of another task";
        }
        catch (InputException error)
        {
            failureCause = error.Problem.Cause;
        }

        File.Delete(resultPath);
        RejectedTasks.Add(task);
        return (null, failureCause);
    }

    /// <summary>Runs one task in this process, and saves its result. This is the work of <c>sonant shard</c>.</summary>
    public void RunTask(int task, ShardWork work)
    {
        string taskPath = PathOf(task, TaskExtension);
        (byte[] fingerprint, byte[] taskInput) = Load(taskPath);
        if (!fingerprint.SequenceEqual(FingerprintOf(task, taskInput)))
        {
            throw new InputException(
                taskPath, "the task belongs to another step or number", "repeat the command that made the folder");
        }

        using var sharedReader = new BinaryReader(new MemoryStream(sharedInput));
        using var taskReader = new BinaryReader(new MemoryStream(taskInput));
        byte[] result = BinaryFields.Serialize(writer => work(sharedReader, taskReader, writer));

        // If the step has ended meanwhile and removed its folder, saving the result would create the folder again.
        if (File.Exists(taskPath))
        {
            Save(PathOf(task, ResultExtension), fingerprint, result);
        }
    }

    /// <summary>Deletes the folder with its contents.</summary>
    public void Remove() => WorkFolder.IgnoreFileErrors(() => Directory.Delete(Path, recursive: true));

    private static void Save(string path, byte[] fingerprint, byte[] contents)
    {
        (string Name, Action<BinaryWriter> Write)[] sections =
        [
            (FingerprintSection, writer => writer.Write(fingerprint)),
            (ContentsSection, writer => writer.Write(contents)),
        ];
        AtomicFile.Write(path, stream => SectionFile.Shard.Write(stream, sections));
    }

    private static (byte[] Fingerprint, byte[] Contents) Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return SectionFile.Shard.Read(
            stream, path, sections => (sections.TakeBytes(FingerprintSection), sections.TakeBytes(ContentsSection)));
    }

    private string PathOf(int task, string extension) => PathOf(task.ToString(CultureInfo.InvariantCulture) + extension);

    private byte[] FingerprintOf(int task, byte[] taskInput) => BinaryFields.Serialize(writer =>
        writer.WriteArray<UInt128>([sharedHash, (uint)task, XxHash128.HashToUInt128(taskInput)]));

    private HashSet<int> TasksWithFile(string extension)
    {
        HashSet<int> tasks = [];
        foreach (string file in Directory.GetFiles(Path, "*" + extension))
        {
            string stem = System.IO.Path.GetFileNameWithoutExtension(file);
            if (stem.Length is > 0 and <= MaxTaskDigits && stem.All(char.IsAsciiDigit))
            {
                tasks.Add(int.Parse(stem, CultureInfo.InvariantCulture));
            }
        }

        return tasks;
    }
}
