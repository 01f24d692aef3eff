namespace Sonant.Svm;

/// <summary>The training examples of the two classes that one binary SVM is to separate.</summary>
internal sealed record ClassPair(ClassExamples Positive, ClassExamples Negative);
