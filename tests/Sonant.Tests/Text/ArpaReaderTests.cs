using System.Text;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Tests.Text;

public sealed class ArpaReaderTests : IDisposable
{
    private const string Model = """
        \data\
        ngram 1=3
        ngram 2=2

        \1-grams:
        -99 <s> -0.5
        -1 </s>
        -0.5 a 0.25

        \2-grams:
        -0.1 <s> a
        -0.2 a </s>

        \end\
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("\\data\\", "It starts with\n\\data\\\nngram 1=nr\n\\1-grams:\np w\n\\end\\\n\n\\data\\")]
    [InlineData("ngram 1=3", "ngram  1 =   3 ")]
    [InlineData(" ", " \t")]
    [InlineData("\n", "\r\n")]
    [InlineData("s>", "S>")]
    [InlineData("-99", "-inf")]
    [InlineData("-99", "-3.4028235e+38")]
    [InlineData("-0.1", "-1e-01")]
    [InlineData("-0.2 a </s>", "-0.2 a </s> -7")]
    [InlineData("ngram 2=2", "ngram 2=2\nngram 3=0")]
    [InlineData("\\end\\", "\\end\\\nMade on a Tuesday.")]
    [InlineData("1=3\nngram 2=2\n\n\\1-grams:\n-99 <s> -0.5", "1=2\nngram 2=2\n\\1-grams:")]
    [InlineData("1=3\nngram 2=2\n\n\\1-grams:", "1=4\nngram 2=2\n\\1-grams:\n-5 1\u00A0000\u00A0")]
    public void WhatOtherToolsWriteIsRead(string plain, string variant)
    {
        // <s> a, then a after backing off, then a </s>.
        double expected = Math.Pow(10, (0.1 + (0.5 - 0.25) + 0.2) / 3);
        Assert.Equal(expected, Load(Changed(plain, variant)).Measure([["a", "a"]]).Value, 1e-5);
    }

    [Theory]
    [InlineData("1=3", "1=4", 10, "3 of the 4 1-grams")]
    [InlineData("2=2", "2=1", 12, "more 2-grams than the 1")]
    [InlineData("2=2", "2=999999999", 3, "100 million")]
    [InlineData("2=2", "2=9999999", 14, "2 of the 9999999")]
    [InlineData("2=2", "3=2", 3, "the count of 2-grams")]
    [InlineData("1=3", "1=many", 2, "a count such as")]
    [InlineData("\\2-grams:", "\\3-grams:", 10, "in place of \\2-grams:")]
    [InlineData("\n\n\\end\\", "", 12, "cut short before \\end\\")]
    [InlineData("\n-0.2 a </s>\n\n\\end\\", "", 11, "cut short after 1 of the 2")]
    [InlineData("-0.1", "-0,1", 11, "'-0,1' stands in place of a log probability")]
    [InlineData("-0.1", "NaN", 11, "a log probability")]
    [InlineData("0.25", "Infinity", 8, "a back-off weight")]
    [InlineData("-0.5 a", "0.5 a", 8, "above 0")]
    [InlineData("<s> a", "<s>", 11, "too few words")]
    [InlineData("<s> a", "<s> a a", 11, "a back-off weight")]
    [InlineData("<s> a", "<s> b", 11, "'b' is not among the 1-grams")]
    [InlineData("a </s>", "<s> a", 12, "listed twice")]
    [InlineData("-1 </s>", "-1 b", 5, "lack </s>")]
    [InlineData("\\data\\", "", 5, "no \\data\\ line")]
    public void AMalformedFileNamesItsLine(string right, string wrong, int line, string cause)
    {
        Problem problem = Assert.Throws<InputException>(() => Load(Changed(right, wrong))).Problem;
        Assert.Contains(cause, problem.Cause);
        Assert.Equal(line, problem.Line);
    }

    [Theory]
    [InlineData("model.arpa")]
    [InlineData("model.arpa.gz")]
    public void EveryCutIsRefused(string name)
    {
        Load(Model).Save(scratch.PathOf(name));
        byte[] whole = File.ReadAllBytes(scratch.PathOf(name));

        // The last line feed, and gzip's trailer, hold nothing of the model.
        int spare = name.EndsWith(".gz", StringComparison.Ordinal) ? 16 : 1;
        for (int length = 0; length < whole.Length - spare; length++)
        {
            Assert.Throws<InputException>(() => LanguageModel.Load(scratch.Write("cut", whole[..length])));
        }
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("mmap lm format version 5\n\0\0\0", "KenLM")]
    [InlineData("Trie Language Model\u0003\0\0", "Sphinx")]
    [InlineData("\u0011\0\0\0Darpa Trigram LM\0", "Sphinx")]
    [InlineData("\u00D6\u00FD\u00B2\u007E\u0006\0\0\0vector", "OpenFst")]
    [InlineData("cat K AE1 T\ndog 0.75 D AO1 G\n", "lexicon")]
    [InlineData("these are only sentences\nwith nothing counted\n", "sonant lm")]
    public void AnotherKindOfFileIsRecognised(string content, string message)
    {
        string path = scratch.Write("model", Encoding.Latin1.GetBytes(content));
        Assert.Contains(message, Assert.Throws<InputException>(() => LanguageModel.Load(path)).Message);
    }

    private static string Changed(string from, string to)
    {
        Assert.Contains(from, Model);
        return Model.Replace(from, to, StringComparison.Ordinal);
    }

    private LanguageModel Load(string text) => LanguageModel.Load(scratch.Write("model.arpa", text));
}
