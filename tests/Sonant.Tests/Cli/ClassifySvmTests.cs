using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.Vectors;
using static System.FormattableString;

namespace Sonant.Tests.Cli;

public sealed class ClassifySvmTests : IDisposable
{
    private const string Sparse = "{0} 1:{1} 2:{2}";

    private readonly Scratch scratch = new();

    private string Model => scratch.PathOf("rings.classifier");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--multiclass voting")]
    [InlineData("--multiclass dag --grid each")]
    [InlineData("--multiclass coupling --svm-solver cvm --grid none --gamma 1")]
    [InlineData("--multiclass one-against-rest --svm-solver bvm --grid none --gamma 1")]
    public void EachRuleAndSolverLearnsRingsAndIsTheSameOnAnyThreads(string options)
    {
        string training = scratch.Write("train.csv", Rings.Text(600, 1, "{0},{1},{2}"));
        Train(training, $"{options} --threads 1").Succeeded();
        byte[] first = File.ReadAllBytes(Model);
        Train(training, $"{options} --threads 3").Succeeded();

        string[] found = Label(scratch.Write("test.txt", Rings.Text(300, 2, Sparse)));

        Assert.InRange(found.Where((label, i) => label != $"ring{i % 3}").Count(), 0, 3);
        Assert.Equal(first, File.ReadAllBytes(Model));
    }

    [Theory]
    [InlineData("--gamma 0.7", "-g 0.7")]
    [InlineData("--kernel linear", "-t 0")]
    public void ObjectivesAndLabelsAreThoseOfLibSvm(string ours, string theirs)
    {
        // The third feature lets a line do better than chance.
        string Write(string name, int seed) => scratch.Write(name, Regex.Replace(
            Rings.Text(1500, seed, Sparse + " 3:{0}", 0.4).Replace("ring", ""), @"(\S+) 3:(\d)",
            match => Invariant($"{match.Groups[1]} 3:{Number(match.Groups[2].Value) + (match.Index * 0.37 % 2)}")));
        (string training, string test, string labels) = (Write("train", 1), Write("test", 2), scratch.PathOf("labels"));
        string log = Outcome.OfTool("svm-train", [.. theirs.Split(' '), "-c", "3", training, scratch.PathOf("model")]).Output;
        Outcome.OfTool("svm-predict", test, scratch.PathOf("model"), labels);

        Train(training, $"{ours} --cost 3 --no-standardize").Succeeded();

        double objective = -Regex.Matches(log, "obj = ([^,]+),").Sum(match => Number(match.Groups[1].Value));
        Assert.Equal(
            objective, Number(Classifier.Load(Model).Describe().Single(fact => fact.Key == "objective").Value), 1e-4 * objective);
        Assert.InRange(File.ReadLines(labels).Zip(Label(test)).Count(pair => pair.First == pair.Second), 1497, 1500);
    }

    [Theory]
    [InlineData("voting")]
    [InlineData("one-against-rest")]
    public void ProbabilitiesAddUpAndAreAsSureAsTheyAreRight(string rule)
    {
        Train(scratch.Write("train", Rings.Text(1500, 1, Sparse, 0.4)), $"--multiclass {rule} --cost 1 --gamma 1").Succeeded();

        string[] lines = Label(scratch.Write("test", Rings.Text(3000, 2, Sparse, 0.4)), "--probabilities");

        double[][] rows = [.. lines[1..].Select(line => line.Split('\t')[1..].Select(Number).ToArray())];
        Assert.Equal("label\tring0\tring1\tring2", lines[0]);
        Assert.All(rows, row => Assert.Equal(1, row.Sum(), 1e-3));
        Assert.Equal(
            rows.Index().Average(row => row.Item[row.Index % 3] == row.Item.Max() ? 1 : 0), rows.Average(row => row.Max()), 0.04);
    }

    [Theory]
    [InlineData("--multiclass voting")]
    [InlineData("--multiclass coupling --svm-solver cvm")]
    [InlineData("--multiclass one-against-rest --svm-solver bvm")]
    [InlineData("--multiclass dag --kernel linear --no-standardize")]
    public void ClassesOfOneVectorOrOfIdenticalOnesStillGiveAClassifier(string options)
    {
        string training = scratch.Write("train.csv", "a,1,5,1\nb,1,5,1\nc,9,5,9\na,1,5,1\nc,8,5,9\n");

        Train(training, options).Succeeded();

        Assert.Equal(["a", "a", "c", "a", "c"], Label(training));
        Assert.All(
            Classifier.Load(Model).PredictProbabilities(new VectorSet([1e15f, -1e15f, 0], 3))[0], p => Assert.InRange(p, 0, 1));
    }

    [Theory]
    [InlineData("a,1\nb,1\n", "--grid none", 1, "all the vectors are the same")]
    [InlineData("a 1:1\nb 1:x\n", "--grid none", 1, "train:2")]
    [InlineData("a,1\nb,2\n", "--components 2", 2, "--components does not go with --method svm")]
    [InlineData("a,1\nb,2\n", "--probabilities", 2, "goes only with --model")]
    public void BadVectorsAndOptionsAreRefused(string text, string options, int code, string message)
    {
        Outcome outcome = Train(scratch.Write("train", text), options);

        Assert.Equal(code, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private Outcome Train(string file, string options) =>
        Outcome.OfSonant(["classify", file, "--method", "svm", "-o", Model, .. options.Split(' ')]);

    private string[] Label(string file, params string[] more) =>
        Outcome.OfSonant(["classify", file, "--model", Model, .. more]).Succeeded().Output.Split('\n')[..^1];
}
