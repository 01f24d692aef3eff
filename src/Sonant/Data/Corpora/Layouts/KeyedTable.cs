using System.Text;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>A file whose lines each hold an id and then its value, as Kaldi and LibriSpeech write them.</summary>
internal sealed class KeyedTable
{
    private readonly OrderedDictionary<string, TextLine> rows = [];

    /// <summary>Reads the file. Of lines with the same id the first is kept, and the others are reported.</summary>
    /// <param name="path">The file.</param>
    /// <param name="problems">Collects the repeated ids.</param>
    /// <param name="encoding">The code page of a file that is not Unicode, if the user named one.</param>
    /// <exception cref="InputException">The file cannot be read as text.</exception>
    public KeyedTable(string path, List<Problem> problems, Encoding? encoding = null)
    {
        FilePath = path;
        foreach (TextLine line in TextFile.ReadLines(path, encoding))
        {
            string id = line.Text.Split((char[]?)null, 2)[0];
            TextLine row = line with { Text = line.Text[id.Length..].TrimStart() };
            if (!rows.TryAdd(id, row))
            {
                string cause = $"{MessageText.Quote(id)} is already on line {rows[id].Number}, so this line is left out";
                bool isExactRepeat = rows[id].Text == row.Text;
                problems.Add(ProblemAt(row, cause, "give each id one line") with { IsWarning = isExactRepeat });
            }
        }
    }

    public string FilePath { get; }

    /// <summary>The lines by their ids, in the file's order. A line's text is what follows the id, and may be empty.</summary>
    public IReadOnlyDictionary<string, TextLine> Rows => rows;

    /// <summary>A problem that names this file and the row's line.</summary>
    public Problem ProblemAt(TextLine row, string cause, string fix) => new(FilePath, cause, fix, row.Number);
}
