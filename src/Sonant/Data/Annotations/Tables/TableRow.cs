using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>A row of a <see cref="DelimitedTable"/>, whose cells are found by the names of their columns.</summary>
/// <param name="Path">The file, for messages.</param>
/// <param name="Line">The line on which the row starts, counted from 1.</param>
/// <param name="Header">The names of the columns, in lower case.</param>
/// <param name="Cells">The cells, unquoted and trimmed. There may be fewer cells than columns.</param>
internal sealed record TableRow(string Path, int Line, List<string> Header, List<string> Cells)
{
    /// <summary>The cell in a column, or an empty string if the table or the row has no such column.</summary>
    public string this[string column] => Cells.ElementAtOrDefault(Header.IndexOf(column)) ?? "";

    /// <exception cref="InputException">The cell is empty.</exception>
    public string GetRequired(string column)
    {
        string text = this[column];
        if (text.Length == 0)
        {
            throw CreateError($"the row names no {column}", "fill it in");
        }

        return text;
    }

    /// <exception cref="InputException">The cell is not a finite number.</exception>
    public double GetNumber(string column)
    {
        string text = this[column];
        if (!AnnotationFields.TryParseNumber(text, out double value))
        {
            string cause = $"the {column} {AnnotationFields.QuoteForMessage(text)} is not a number";
            throw CreateError(cause, "write it with a decimal point, as in 1.5");
        }

        return value;
    }

    /// <summary>An error that names the row's file and line.</summary>
    public InputException CreateError(string cause, string fix) => new(Path, cause, fix, Line);
}
