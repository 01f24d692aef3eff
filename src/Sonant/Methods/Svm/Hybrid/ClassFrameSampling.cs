using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Svm;

/// <summary>
/// Draws the frames that an SVM/HMM is trained on. Each class gives a sample that is evenly spaced over the corpus, and so takes
/// few frames from any one segment.
/// </summary>
internal static class ClassFrameSampling
{
    /// <summary>
    /// Returns the projected features of at most <paramref name="maxPerClass"/> frames of each class, the rows of that matrix
    /// that belong to each class, and the triphone context of each row.
    /// </summary>
    public static (Matrix Frames, ClassExamples[] Examples, StateInContext[] Contexts) SampleFrames(
        this StateClassMap classes, TrainingSet set, FeatureProjection projection, int maxPerClass, Workers workers)
    {
        // Rows are sorted by class, so that a class's SVMs read one part of the support vector store. Within a class they are
        // sorted by neighbouring phone: frames in similar contexts support the same SVMs, whose sums then have longer runs.
        SelectedFrame[] rows =
            [.. SelectFrames(classes, set, maxPerClass).OrderBy(frame => (frame.Class, NearestNeighbour(frame.Context)))];
        Matrix features = ReadFeatures(rows, set, projection, workers);
        ClassExamples[] examples = GroupByClass(rows, classes.FrameCounts.Length);
        return (features, examples, Array.ConvertAll(rows, frame => frame.Context));
    }

    private static int NearestNeighbour(StateInContext context) =>
        context.Position == StateClassMap.HmmStatesPerPhone - 1 ? context.Right : context.Left;

    private static IEnumerable<SelectedFrame> SelectFrames(StateClassMap classes, TrainingSet set, int maxPerClass)
    {
        // A class's frames are numbered through the corpus, and its queue holds the numbers that are still to be selected.
        Queue<int>[] wanted =
            Array.ConvertAll(classes.FrameCounts, count => new Queue<int>(ClassExamples.EvenlySpacedIndices(count, maxPerClass)));
        var framesSeen = new int[wanted.Length];
        int phoneSegment = 0;
        foreach ((int utteranceIndex, TrainingUtterance utterance) in set.Utterances.Index())
        {
            foreach ((StateInContext context, int start, int end) in StateClassMap.StateSegmentsOf(utterance))
            {
                if (context.Position == 0)
                {
                    phoneSegment++;
                }

                int classIndex = classes.ClassOf(context.Phone, context.Position);
                if (classIndex == StateClass.Unknown)
                {
                    continue;
                }

                int firstNumber = framesSeen[classIndex];
                framesSeen[classIndex] += end - start;
                while (wanted[classIndex].TryPeek(out int number) && number < framesSeen[classIndex])
                {
                    wanted[classIndex].Dequeue();
                    int frame = start + number - firstNumber;
                    yield return new SelectedFrame(classIndex, utteranceIndex, frame, phoneSegment, context);
                }
            }
        }
    }

    private static Matrix ReadFeatures(SelectedFrame[] rows, TrainingSet set, FeatureProjection projection, Workers workers)
    {
        ILookup<int, int> rowsOfUtterance = Enumerable.Range(0, rows.Length).ToLookup(row => rows[row].Utterance);
        var features = new Matrix(rows.Length, projection.OutputDimension);
        workers.ForEach(set.Utterances.Count, () => new Matrix(0, 0), (index, utteranceFeatures) =>
        {
            TrainingUtterance utterance = set.Utterances[index];
            utterance.Project(projection, utteranceFeatures.Reshape(utterance.FrameCount, projection.OutputDimension).Values);
            foreach (int row in rowsOfUtterance[index])
            {
                utteranceFeatures[rows[row].Frame].CopyTo(features[row]);
            }
        });
        return features;
    }

    // Each class lists its rows in corpus order, which cross-validation needs for its folds.
    private static ClassExamples[] GroupByClass(SelectedFrame[] rows, int classCount)
    {
        ILookup<int, int> rowsOfClass =
            Enumerable.Range(0, rows.Length).OrderBy(row => rows[row].Segment).ToLookup(row => rows[row].Class);
        var examples = new ClassExamples[classCount];
        for (int classIndex = 0; classIndex < classCount; classIndex++)
        {
            int[] classRows = [.. rowsOfClass[classIndex]];
            examples[classIndex] = new ClassExamples(classRows, Array.ConvertAll(classRows, row => rows[row].Segment));
        }

        return examples;
    }

    /// <summary>A frame of an utterance. Its segment is the number of its phone occurrence in the corpus.</summary>
    private readonly record struct SelectedFrame(int Class, int Utterance, int Frame, int Segment, StateInContext Context);
}
