using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>The recordings of a <c>wav.scp</c> file, each given as a path or as a shell command that ends in a bar.</summary>
internal sealed partial class KaldiAudioList
{
    // One file name that means the same with a shell as without: quoted or bare, and with nothing to expand.
    private const string FileArgument =
        """('(?<file>[^']+)'|"(?<file>[^"$`\\]+)"|(?![-~#])(?<file>[^\s'"$`\\|&;<>(){}*?\[]+))""";

    private readonly CorpusOptions options;
    private readonly string[] bases;
    private readonly Dictionary<string, Func<int?, Recording>> sources = [];
    private readonly Dictionary<(string Id, int? Channel), Recording> recordings = [];

    public KaldiAudioList(string path, CorpusOptions options, List<Problem> problems)
    {
        this.options = options;
        bases = BasesOf(Path.GetDirectoryName(path)!);
        Table = new KeyedTable(path, problems);
        if (Table.Rows.Count == 0)
        {
            throw new InputException(path, "the file is empty", "list the recordings, with an id and a path on each line");
        }

        List<TextLine> refused = [];
        foreach ((string id, TextLine row) in Table.Rows)
        {
            Match stock = StockCommand().Match(row.Text);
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
                sources[id] = channel => Recording.FromCommand(command, folder, $"{path}:{row.Number}", channel);
            }
            else
            {
                refused.Add(row);
            }
        }

        if (refused.Count > 0)
        {
            string cause = $"{Wording.Count(refused.Count, "entry is a shell command", "entries are shell commands")}, "
                + "and commands are not run unless you allow it";
            problems.Add(Table.ProblemAt(refused[0], cause, "read the file, and pass --allow-commands if you trust it"));
        }
    }

    public KeyedTable Table { get; }

    /// <summary>The one instance for a recording and channel; null if its line was left out, which is already reported.</summary>
    public Recording? Find(string id, int? channel = null)
    {
        channel ??= options.Channel;
        if (!recordings.TryGetValue((id, channel), out Recording? recording) && sources.TryGetValue(id, out var source))
        {
            recordings[(id, channel)] = recording = source(channel);
        }

        return recording;
    }

    // What a relative path may start from: the data folder, the working directory, the recipe that holds data/NAME, and
    // the parent, where published corpora keep their audio beside train/ and test/.
    private static string[] BasesOf(string folder) =>
        [folder, "", Folder.FullPathOf(Path.Combine(folder, "..", "..")), Folder.FullPathOf(Path.Combine(folder, ".."))];

    private void AddFile(string id, TextLine row, string written, int? fixedChannel, List<Problem> problems)
    {
        if (written.Length == 0)
        {
            problems.Add(Table.ProblemAt(row, $"there is no path after {Wording.Quote(id)}", "write an id, a space and a path"));
        }
        else if (Locate(written) is { } path)
        {
            sources[id] = channel => Recording.FromFile(path, fixedChannel ?? channel);
        }
        else if (ArchiveOffset().IsMatch(written))
        {
            problems.Add(Table.ProblemAt(row, "the audio is inside a Kaldi archive", "extract it to files with wav-copy"));
        }
        else
        {
            string fix = Path.IsPathRooted(written) ? "check the path" : "give its full path, or its path from the data folder";
            problems.Add(Table.ProblemAt(row, $"there is no audio file {Wording.Quote(written)}", fix));
        }
    }

    // Reading composed the path's accents, which the disk may hold decomposed; and Windows users write quotes and backslashes.
    private string? Locate(string written)
    {
        string[] spellings = [written, written.Normalize(NormalizationForm.FormD), written.Trim('"', '\'').Replace('\\', '/')];
        return spellings.Distinct()
            .SelectMany(spelling => bases.Select(folder => Path.Combine(folder, spelling)))
            .FirstOrDefault(File.Exists);
    }

    // A command's relative paths start from the same folders as a plain path does.
    private string WorkingDirectoryFor(string command)
    {
        string[] words = command.Split([' ', '\t', '"', '\'', '<', '|'], StringSplitOptions.RemoveEmptyEntries);
        bool HoldsItsFiles(string folder) =>
            words.Any(word => !Path.IsPathRooted(word) && File.Exists(Path.Combine(folder, word)));

        return Folder.FullPathOf(bases.FirstOrDefault(HoldsItsFiles) ?? "");
    }

    // The commands that only unpack a file which can be read as it is.
    [GeneratedRegex(
        @"^([^\s|;&]*/)?(flac(\s+(-[cds]+|--(decode|silent|stdout)))+|sph2pipe(\s+(-f\s+(wav|rif)|-p|-c\s+(?<channel>[1-9])))+)"
        + @"\s+" + FileArgument + @"\s*\|$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex StockCommand();

    [GeneratedRegex(@"\.ark:[0-9]+$")]
    private static partial Regex ArchiveOffset();
}
