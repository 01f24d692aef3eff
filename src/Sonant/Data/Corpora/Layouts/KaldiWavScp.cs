using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>The recordings of a <c>wav.scp</c> file, each given as a path or as a shell command that ends in a bar.</summary>
internal sealed partial class KaldiWavScp
{
    // Matches one file name that means the same with a shell as without: quoted or bare, and with nothing to expand.
    private const string FileArgumentPattern =
        """('(?<file>[^']+)'|"(?<file>[^"$`\\]+)"|(?![-~#])(?<file>[^\s'"$`\\|&;<>(){}*?\[]+))""";

    private readonly CorpusOptions options;
    private readonly string[] baseFolders;

    // For each usable id, a function that makes its recording for a channel. A null channel mixes them.
    private readonly Dictionary<string, Func<int?, Recording>> recordingFactories = [];
    private readonly Dictionary<(string Id, int? Channel), Recording> recordings = [];

    /// <summary>Reads the file, and adds a problem for each line that cannot be used.</summary>
    /// <exception cref="InputException">The file is empty, or cannot be read as text.</exception>
    public KaldiWavScp(string path, CorpusOptions options, List<Problem> problems)
    {
        this.options = options;
        baseFolders = BaseFoldersOf(Path.GetDirectoryName(path)!);
        Table = new KeyedTable(path, problems);
        if (Table.Rows.Count == 0)
        {
            throw new InputException(path, "the file is empty", "list the recordings, with an id and a path on each line");
        }

        List<TextLine> refusedCommands = [];
        foreach ((string id, TextLine row) in Table.Rows)
        {
            Match decodeCommand = DecodeCommandPattern().Match(row.Text);
            if (decodeCommand.Success)
            {
                AddFile(id, row, decodeCommand.Groups["file"].Value, ChannelOf(decodeCommand), problems);
            }
            else if (!row.Text.EndsWith('|'))
            {
                AddFile(id, row, row.Text, fixedChannel: null, problems);
            }
            else if (options.AllowCommands)
            {
                AddCommand(id, row);
            }
            else
            {
                refusedCommands.Add(row);
            }
        }

        if (refusedCommands.Count > 0)
        {
            string entries = MessageText.Count(refusedCommands.Count, "entry is a shell command", "entries are shell commands");
            string cause = $"{entries}, and commands are not run unless you allow it";
            problems.Add(Table.ProblemAt(refusedCommands[0], cause, "read the file, and pass --allow-commands if you trust it"));
        }
    }

    /// <summary>Every line of the file by its id, whether usable or not.</summary>
    public KeyedTable Table { get; }

    /// <summary>The folder's <c>reco2file_and_channel</c>, or null if it has none.</summary>
    public string? ChannelTablePath { get; init; }

    /// <summary>
    /// The recording with this id and channel, as one instance that its segments share. Null if its line cannot be used, which
    /// has already been reported.
    /// </summary>
    public Recording? Find(string id, int? channel = null)
    {
        channel ??= options.Channel;
        if (!recordings.TryGetValue((id, channel), out Recording? recording)
            && recordingFactories.TryGetValue(id, out Func<int?, Recording>? createRecording))
        {
            recording = createRecording(channel);
            recording.KaldiId = new KaldiRecordingId(id, channel, ChannelTablePath);
            recordings[(id, channel)] = recording;
        }

        return recording;
    }

    // The folders from which a relative path may start, in the order in which they are tried.
    private static string[] BaseFoldersOf(string dataFolder)
    {
        const string WorkingDirectory = "";

        // A Kaldi recipe holds data/NAME, and published corpora keep their audio beside train/ and test/.
        string recipeFolder = CorpusFolder.FullPathOf(Path.Combine(dataFolder, "..", ".."));
        string parentFolder = CorpusFolder.FullPathOf(Path.Combine(dataFolder, ".."));
        return [dataFolder, WorkingDirectory, recipeFolder, parentFolder];
    }

    // The channel that sph2pipe's -c option selects. sph2pipe counts channels from 1, and the result counts from 0.
    private static int? ChannelOf(Match decodeCommand) => decodeCommand.Groups["channel"] is { Success: true } number
        ? int.Parse(number.ValueSpan, CultureInfo.InvariantCulture) - 1
        : null;

    private void AddCommand(string id, TextLine row)
    {
        string command = row.Text[..^1].TrimEnd();
        string workingDirectory = WorkingDirectoryFor(command);
        string name = $"{Table.FilePath}:{row.Number}";
        recordingFactories[id] = channel => Recording.FromCommand(command, workingDirectory, name, channel);
    }

    private void AddFile(string id, TextLine row, string pathAsWritten, int? fixedChannel, List<Problem> problems)
    {
        if (pathAsWritten.Length == 0)
        {
            string cause = $"there is no path after {MessageText.Quote(id)}";
            problems.Add(Table.ProblemAt(row, cause, "write an id, a space and a path"));
        }
        else if (ResolvePath(pathAsWritten) is { } path)
        {
            recordingFactories[id] = channel => Recording.FromFile(path, fixedChannel ?? channel);
        }
        else if (ArchiveOffsetPattern().IsMatch(pathAsWritten))
        {
            problems.Add(Table.ProblemAt(row, "the audio is inside a Kaldi archive", "extract it to files with wav-copy"));
        }
        else
        {
            string fix = Path.IsPathRooted(pathAsWritten)
                ? "check the path"
                : "give its full path, or its path from the data folder";
            problems.Add(Table.ProblemAt(row, $"there is no audio file {MessageText.Quote(pathAsWritten)}", fix));
        }
    }

    // Finds the file under any base folder, or gives null. Reading wav.scp composed the path's accents (NFC), which the disk may
    // hold decomposed; and Windows users write quotes and backslashes.
    private string? ResolvePath(string pathAsWritten)
    {
        string decomposed = pathAsWritten.Normalize(NormalizationForm.FormD);
        string fromWindows = pathAsWritten.Trim('"', '\'').Replace('\\', '/');
        string[] spellings = [pathAsWritten, decomposed, fromWindows];
        return spellings.Distinct()
            .SelectMany(spelling => baseFolders.Select(folder => Path.Combine(folder, spelling)))
            .FirstOrDefault(File.Exists);
    }

    // A command's relative paths start from the same folders as a plain path does.
    private string WorkingDirectoryFor(string command)
    {
        string[] words = command.Split([' ', '\t', '"', '\'', '<', '|'], StringSplitOptions.RemoveEmptyEntries);
        bool HoldsNamedFile(string folder) =>
            words.Any(word => !Path.IsPathRooted(word) && File.Exists(Path.Combine(folder, word)));

        return CorpusFolder.FullPathOf(baseFolders.FirstOrDefault(HoldsNamedFile) ?? "");
    }

    // Matches the flac and sph2pipe commands that only decode a file. Sonant reads such a file itself, and runs nothing.
    [GeneratedRegex(
        @"^([^\s|;&]*/)?(flac(\s+(-[cds]+|--(decode|silent|stdout)))+|sph2pipe(\s+(-f\s+(wav|rif)|-p|-c\s+(?<channel>[1-9])))+)"
        + @"\s+" + FileArgumentPattern + @"\s*\|$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex DecodeCommandPattern();

    // Matches a byte offset into a Kaldi archive, such as wav.ark:1234.
    [GeneratedRegex(@"\.ark:[0-9]+$")]
    private static partial Regex ArchiveOffsetPattern();
}
