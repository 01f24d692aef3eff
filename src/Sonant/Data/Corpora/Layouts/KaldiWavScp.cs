using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>The recordings of a <c>wav.scp</c> file, each given as a path or as a shell command that ends in a bar.</summary>
internal sealed partial class KaldiWavScp
{
    // One file name that means the same with a shell as without: quoted or bare, and with nothing to expand.
    private const string FileArgumentPattern =
        """('(?<file>[^']+)'|"(?<file>[^"$`\\]+)"|(?![-~#])(?<file>[^\s'"$`\\|&;<>(){}*?\[]+))""";

    private readonly CorpusOptions options;
    private readonly string[] baseFolders;
    private readonly Dictionary<string, Func<int?, Recording>> recordingFactories = [];
    private readonly Dictionary<(string Id, int? Channel), Recording> recordings = [];

    public KaldiWavScp(string path, CorpusOptions options, List<Problem> problems)
    {
        this.options = options;
        baseFolders = BaseFoldersOf(Path.GetDirectoryName(path)!);
        Table = new KeyedTable(path, problems);
        if (Table.Rows.Count == 0)
        {
            throw new InputException(path, "the file is empty", "list the recordings, with an id and a path on each line");
        }

        List<TextLine> refused = [];
        foreach ((string id, TextLine row) in Table.Rows)
        {
            Match stock = DecodeCommandPattern().Match(row.Text);
            if (stock.Success)
            {
                int? channel = stock.Groups["channel"] is { Success: true } number
                    ? int.Parse(number.ValueSpan, CultureInfo.InvariantCulture) - 1
                    : null;
                AddFile(id, row, stock.Groups["file"].Value, channel, problems);
            }
            else if (!row.Text.EndsWith('|'))
            {
                AddFile(id, row, row.Text, null, problems);
            }
            else if (options.AllowCommands)
            {
                string command = row.Text[..^1].TrimEnd(), folder = WorkingDirectoryFor(command);
                recordingFactories[id] = channel => Recording.FromCommand(command, folder, $"{path}:{row.Number}", channel);
            }
            else
            {
                refused.Add(row);
            }
        }

        if (refused.Count > 0)
        {
            string cause = $"{MessageText.Count(refused.Count, "entry is a shell command", "entries are shell commands")}, "
                + "and commands are not run unless you allow it";
            problems.Add(Table.ProblemAt(refused[0], cause, "read the file, and pass --allow-commands if you trust it"));
        }
    }

    public KeyedTable Table { get; }

    /// <summary>The one instance for a recording and channel; null if its line was left out, which is already reported.</summary>
    public Recording? Find(string id, int? channel = null)
    {
        channel ??= options.Channel;
        if (!recordings.TryGetValue((id, channel), out Recording? recording) && recordingFactories.TryGetValue(id, out var source))
        {
            recordings[(id, channel)] = recording = source(channel);
        }

        return recording;
    }

    // What a relative path may start from: the data folder, the working directory, the recipe that holds data/NAME, and
    // the parent, where published corpora keep their audio beside train/ and test/.
    private static string[] BaseFoldersOf(string folder) =>
        [folder, "", CorpusFolder.FullPathOf(Path.Combine(folder, "..", "..")), CorpusFolder.FullPathOf(Path.Combine(folder, ".."))];

    private void AddFile(string id, TextLine row, string pathAsWritten, int? fixedChannel, List<Problem> problems)
    {
        if (pathAsWritten.Length == 0)
        {
            problems.Add(Table.ProblemAt(row, $"there is no path after {MessageText.Quote(id)}", "write an id, a space and a path"));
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
            string fix = Path.IsPathRooted(pathAsWritten) ? "check the path" : "give its full path, or its path from the data folder";
            problems.Add(Table.ProblemAt(row, $"there is no audio file {MessageText.Quote(pathAsWritten)}", fix));
        }
    }

    // Reading composed the path's accents, which the disk may hold decomposed; and Windows users write quotes and backslashes.
    private string? ResolvePath(string pathAsWritten)
    {
        string[] spellings = [pathAsWritten, pathAsWritten.Normalize(NormalizationForm.FormD), pathAsWritten.Trim('"', '\'').Replace('\\', '/')];
        return spellings.Distinct()
            .SelectMany(spelling => baseFolders.Select(folder => Path.Combine(folder, spelling)))
            .FirstOrDefault(File.Exists);
    }

    // A command's relative paths start from the same folders as a plain path does.
    private string WorkingDirectoryFor(string command)
    {
        string[] words = command.Split([' ', '\t', '"', '\'', '<', '|'], StringSplitOptions.RemoveEmptyEntries);
        bool HoldsItsFiles(string folder) =>
            words.Any(word => !Path.IsPathRooted(word) && File.Exists(Path.Combine(folder, word)));

        return CorpusFolder.FullPathOf(baseFolders.FirstOrDefault(HoldsItsFiles) ?? "");
    }

    // The commands that only unpack a file which can be read as it is.
    [GeneratedRegex(
        @"^([^\s|;&]*/)?(flac(\s+(-[cds]+|--(decode|silent|stdout)))+|sph2pipe(\s+(-f\s+(wav|rif)|-p|-c\s+(?<channel>[1-9])))+)"
        + @"\s+" + FileArgumentPattern + @"\s*\|$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex DecodeCommandPattern();

    [GeneratedRegex(@"\.ark:[0-9]+$")]
    private static partial Regex ArchiveOffsetPattern();
}
